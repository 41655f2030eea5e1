import { z } from 'zod';
import { strictObject } from '#lib/schema/strict-object';
import { bearing, depth, metres } from '#lib/schema/values';
import { file, latLon } from './common-schema.js';

export const MAX_POLYGON_POINTS = 10_000;

const polygon = z.union([z.array(latLon).min(3).max(MAX_POLYGON_POINTS), strictObject({ file })], {
  error: 'must be a list of { lat, lon }, or { file: NAME.csv }.',
});

export const area = strictObject({
  boundary: polygon,
  keepOut: z.array(polygon).max(1000).default([]),
  lattice: z.enum(['square', 'hex']).default('square'),
  spacing: metres.optional().describe('Between nodes. Default: such that a layer has about 900'),
  bearing: bearing.default(0),
  depths: z.array(depth).min(1).max(500).default([0]),
  margin: z
    .number()
    .min(0)
    .max(10_000)
    .optional()
    .describe('Kept from every edge by planned waypoints. Default: 15 m, or half the spacing if less'),
});

export type AreaSettings = z.output<typeof area>;
export type PolygonSettings = z.output<typeof polygon>;
