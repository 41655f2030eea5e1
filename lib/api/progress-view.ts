import { z } from 'zod';

const errors = {
  expectedClassificationError: z
    .number()
    .optional()
    .describe(
      'The share of the map that is expected to lie on the wrong side of the threshold. Left out without one',
    ),
  expectedRmse: z
    .number()
    .describe('In the unit of the field, or of its logarithm with lognormal and poisson'),
};
const distance = z.number().describe('Metres travelled by the whole fleet');

export const progressView = z.object({
  seq: z.number(),
  time: z.string().describe('When it was measured'),
  field: z.string(),
  distance,
  ...errors,
  threshold: z.number().nullable().describe('For a quantile, as it then stood'),
  explored: z.number().describe('The share of the map that lies near a reading'),
  regions: z.array(z.object({ name: z.string(), ...errors })),
  forecast: z.array(z.object({ distance, ...errors })).describe('At each quarter of the remaining budget'),
  goal: z
    .object({
      misclassified: z.number().optional(),
      rmse: z.number().optional(),
      reached: z.boolean(),
      doubt: z.string().nullable().describe('Why an error that is under the goal is not yet believed'),
    })
    .nullable(),
});
export type ProgressView = z.output<typeof progressView>;
