import { z } from 'zod';
import { KERNEL_NAMES } from '#lib/field/kernel';
import { strictObject } from '#lib/schema/strict-object';
import { metres, quantity, text } from '#lib/schema/values';
import { surfaceForms } from './surface-schema.js';

export const field = strictObject({
  model: z.literal('grid').default('grid'),
  unit: text(32).optional(),
  prior: z.union(surfaceForms, { error: 'must be a number, { file: NAME.csv } or { plume: ... }.' }),
  covariance: strictObject({
    kernel: z.enum(KERNEL_NAMES).default('matern32'),
    separable: z.boolean().default(false),
    sd: z.number().min(1e-15).max(1e15),
    range: strictObject({ lateral: metres.optional(), depth: metres.optional() }).describe(
      'Distances at which correlation falls to 0.05. One left out means no decay along that axis',
    ),
  }),
  noise: z.number().min(0).max(1e15).describe('Standard deviation of one pass through a cell'),
  threshold: quantity.optional(),
  accept: strictObject({
    depth: strictObject({ min: quantity.optional(), max: quantity.optional() }),
  }).optional(),
});
export type FieldSettings = z.output<typeof field>;
