import { z } from 'zod';
import { refuse } from '#lib/core/schema/problems';
import { strictObject, suggestion } from '#lib/core/schema/strict-object';
import { depth, name, quantity, text } from '#lib/core/schema/values';
import type { FieldSettings } from './field-schema.js';
import { variesWith } from './resolve-covariance.js';

const layer = z.union(
  [
    strictObject({
      profile: name.describe('A field that is measured at points, such as chlorophyll or counts'),
      threshold: quantity
        .positive()
        .optional()
        .describe("The layer is above this. Default: half the column's peak"),
    }),
    strictObject({ upper: name, lower: name, biomass: name }).describe("An echo sounder's three fields"),
  ],
  { error: 'must be { profile: FIELD }, or { upper: FIELD, lower: FIELD, biomass: FIELD }.' },
);

export const analysis = strictObject({
  depths: strictObject({ min: depth, max: depth })
    .refine(({ min, max }) => min < max, 'needs a min that is less than its max.')
    .optional()
    .describe('The water column. Default: from the first of area.depths to the last'),
  layers: z
    .record(name, layer)
    .optional()
    .describe('Default: one for each lognormal or Poisson field that varies with depth'),
});
export type AnalysisSettings = z.output<typeof analysis>;
export type LayerSettings = z.output<typeof layer>;

export const attributes = z
  .record(
    z.string().regex(/^[a-z]\w{0,63}$/, 'use a lower-case letter, and then letters, digits or "_"'),
    text(4000),
  )
  .describe('Global attributes of exported NetCDF files, such as creator_name, institution and license');

export function checkAnalysis(
  settings: AnalysisSettings | undefined,
  fields: Record<string, FieldSettings>,
): void {
  for (const [label, parts] of Object.entries(settings?.layers ?? {})) {
    for (const [part, wanted] of Object.entries(parts)) {
      if (typeof wanted !== 'string') continue;
      const path = ['analysis', 'layers', label, part];
      if (!Object.hasOwn(fields, wanted))
        refuse(path, `there is no field "${wanted}". ${suggestion(wanted, Object.keys(fields))}`);
      const { likelihood } = fields[wanted];
      const needed = part === 'biomass' ? 'lognormal' : 'gaussian';
      if (part !== 'profile' && likelihood !== needed) refuse(path, `${wanted} needs likelihood: ${needed}.`);
      if (part === 'profile' && !variesWith('depth', wanted, fields[wanted]))
        refuse(path, `${wanted} does not vary with depth. Give it a covariance.range.depth.`);
    }
  }
}
