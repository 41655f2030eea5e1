import { z } from 'zod';
import { fileKeys } from '#lib/core/schema/file-keys';
import { strictObject } from '#lib/core/schema/strict-object';
import { bearing, isoText, latLon, metres, quantity, text } from '#lib/core/schema/values';

/** A variable of a table, a raster or an ocean model. */
export const fileSurface = strictObject({
  ...fileKeys,
  variable: text(200).optional().describe("Default: the field's name"),
  time: isoText.optional().describe("Use the nearest time step. Default: the mean of the file's steps"),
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
