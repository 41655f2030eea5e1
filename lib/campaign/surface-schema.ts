import { z } from 'zod';
import { strictObject } from '#lib/schema/strict-object';
import { bearing, metres, quantity, text } from '#lib/schema/values';
import { fileKeys, latLon } from './common-schema.js';

/** A variable of a table, a raster or an ocean model. */
export const fileSurface = strictObject({
  ...fileKeys,
  variable: text(200).optional().describe("Default: the field's name"),
  time: z.iso
    .datetime({ offset: true, error: 'must be an ISO 8601 time with a zone, such as 2021-05-27T08:00:00Z.' })
    .optional()
    .describe("Use the nearest time step. Default: the mean of the file's steps"),
  scale: quantity.optional().describe('Multiplies the values: -1 turns elevations into depths'),
  offset: quantity.optional().describe('Added after scale'),
  outside: z
    .literal('nearest')
    .optional()
    .describe('Without it, a file that does not cover the area is an error'),
});
export type FileSurfaceSettings = z.output<typeof fileSurface>;

/** The ways to give a prior or a simulated truth. */
export const surfaceForms = [
  quantity,
  fileSurface,
  strictObject({
    plume: strictObject({
      mouth: latLon,
      bearing,
      length: metres,
      width: metres,
      thickness: metres,
      meander: quantity.default(0),
      source: quantity,
      ambient: quantity,
    }),
  }),
] as const;

export type SurfaceSettings = z.output<(typeof surfaceForms)[number]>;
