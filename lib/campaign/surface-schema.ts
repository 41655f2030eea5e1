import { z } from 'zod';
import { strictObject } from '#lib/schema/strict-object';
import { bearing, metres, quantity, text } from '#lib/schema/values';
import { file, latLon } from './common-schema.js';

/** The ways to give a prior or a simulated truth. */
export const surfaceForms = [
  quantity,
  strictObject({
    file,
    variable: text(200).optional().describe("Default: the field's name"),
    outside: z
      .literal('nearest')
      .optional()
      .describe('Without it, a file that does not cover the area is an error'),
  }),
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
