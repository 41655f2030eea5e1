import { z } from 'zod';
import { fileKeys } from '#lib/core/schema/file-keys';
import { strictObject } from '#lib/core/schema/strict-object';
import { bearing, depth, latLon, metres, quantity } from '#lib/core/schema/values';
import { fileSurface } from './surface-schema.js';

export const MAX_POLYGON_POINTS = 10_000;

const polygonFile = strictObject({
  ...fileKeys,
  part: z.int().min(1).optional().describe('Of a file with several polygons, counted from the largest'),
  minimum: quantity.optional().describe("Of a raster's cells that count. Default: all that have data"),
});

const polygon = z.union([z.array(latLon).min(3).max(MAX_POLYGON_POINTS), polygonFile], {
  error: 'must be a list of { lat, lon }, or { file: NAME.csv }.',
});

const { variable, scale, offset } = fileSurface.shape;
const seabed = strictObject({
  ...fileKeys,
  variable: variable.describe('Default: bathymetry, or what the file calls it'),
  scale,
  offset,
  maxGap: metres
    .optional()
    .describe("The widest gap between a table's soundings that is water. Default: by their spacing"),
  clearance: z.number().min(0).max(1000).default(2).describe('Metres that every leg keeps from the seabed'),
});

export const area = strictObject({
  boundary: polygon,
  keepOut: z.array(polygon).max(1000).default([]),
  seabed: seabed.optional(),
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
export type SeabedSettings = z.output<typeof seabed>;
