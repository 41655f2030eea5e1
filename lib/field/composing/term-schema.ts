import { z } from 'zod';
import { ranges, spread } from '../parameter-schema.js';

export const MAX_TERMS = 16;

/** The keys of one term of a sum, in a campaign or a plug-in, besides its kernels and its `sdScale`. */
export const termKeys = {
  separable: z.boolean().default(false),
  sd: spread,
  range: ranges.default({}),
  logDepth: z.boolean().optional().describe('Measure depth, and its range, in ln(depth + 0.5)'),
  forecast: z
    .enum(['contrast', 'displacement', 'heave'])
    .optional()
    .describe(
      "The prior's contrast is wrong by the share sd, or it is out of place by sd metres, sideways or in depth",
    ),
};
