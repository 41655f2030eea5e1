import { z } from 'zod';
import { text } from './values.js';

const file = text(1024).describe('Relative to the campaign file; over REST, the name of an uploaded file');

/** The keys of anything that names a file: the file, and what settles how it is read. */
export const fileKeys = {
  file,
  crs: text(4000).optional().describe('Of a projected grid: an EPSG code, a PROJ string or WKT'),
  columns: z.record(text(200), text(200)).optional().describe('The heading that holds each quantity'),
  dates: z.enum(['day-first', 'month-first']).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  sheet: text(200).optional().describe('Of a workbook'),
};

export type FileReference = z.output<z.ZodObject<typeof fileKeys>> & { variable?: string };
