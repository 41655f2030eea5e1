import { z } from 'zod';
import { text } from './values.js';

const file = text(1024).describe('Relative to the campaign file; over REST, the name of an uploaded file');

/** The keys of anything that names a file: the file, and what settles how it is read. */
export const fileKeys = {
  file,
  crs: text(4000).optional().describe('Of projected coordinates: an EPSG code, a PROJ string or WKT'),
  columns: z
    .record(text(200), text(200))
    .optional()
    .describe('The heading that holds each quantity, or none'),
  units: z
    .record(text(200), text(200))
    .optional()
    .describe("The unit of a quantity or a heading, in place of the file's"),
  vertical: z.enum(['depth', 'height']).optional().describe("Whether the file's depths count down or up"),
  airPressure: z
    .number()
    .min(0)
    .max(20)
    .optional()
    .describe('Decibars of air in its pressures: 0 for sea pressure'),
  flags: z
    .enum(['qartod', 'argo', 'woce', 'odv', 'ignore'])
    .optional()
    .describe('What its quality flags mean'),
  fixGap: z
    .number()
    .min(0)
    .max(86_400)
    .optional()
    .describe('The most seconds between two fixes, for rows between them to be placed by time'),
  utcOffset: z
    .number()
    .min(-14)
    .max(14)
    .optional()
    .describe('Hours ahead of UTC, of times that state no zone'),
  dates: z.enum(['day-first', 'month-first']).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  sheet: text(200).optional().describe('Of a workbook'),
  sensor: text(200).optional().describe('Of a Neptus export that mixes several'),
};

export type FileReference = z.output<z.ZodObject<typeof fileKeys>> & { variable?: string };
