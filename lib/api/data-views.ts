// The JSON of queries over observations and tracks.
import { z } from 'zod';
import { time } from './view-parts.js';

export const seriesView = z.object({
  platform: z.string(),
  variable: z.string(),
  unit: z.string().nullable(),
  count: z.number(),
  first: time,
  last: time,
  minDepth: z.number(),
  maxDepth: z.number(),
});

export const binView = z.object({
  platform: z.string(),
  variable: z.string(),
  time: time.nullable().describe('The start of the bin'),
  depth: z.number().nullable().describe('The top of the bin'),
  lat: z.number(),
  lon: z.number(),
  count: z.number(),
  mean: z.number(),
  sd: z.number().nullable(),
  min: z.number(),
  max: z.number(),
});

export const diveView = z.object({
  platform: z.string(),
  began: time,
  fixed: time.describe('When its position was GPS’s again'),
  jump: z.number().describe('Metres from dead reckoning to GPS'),
  drift: z.number().describe('The jump over the length of the dive, in metres a second'),
});

export type SeriesView = z.infer<typeof seriesView>;
export type BinView = z.infer<typeof binView>;
export type DiveView = z.infer<typeof diveView>;
