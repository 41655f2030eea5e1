import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { quantity } from '#lib/core/schema/values';

/** These sum over the map what a design would teach. */
export const MAP_CRITERIA = ['eibv', 'ivr'] as const;
/** These value each place of a design. */
export const PLACE_CRITERIA = ['variance', 'mean', 'poi', 'ei', 'ucb', 'hotspot'] as const;
/** These value each step from one place of a design to the next. */
export const STEP_CRITERIA = ['gradient', 'gradient-poi', 'gradient-ei'] as const;

export const CRITERION_NAMES = [...MAP_CRITERIA, ...PLACE_CRITERIA, ...STEP_CRITERIA] as const;
export type CriterionName = (typeof CRITERION_NAMES)[number];

export const criterionSettings = strictObject({
  name: z.enum(CRITERION_NAMES),
  beta: quantity.min(0).optional().describe('Of ucb, m + √(βS). Default: 4'),
  varianceWeight: quantity.optional().describe('θ₁ of hotspot, θ₁S + θ₂m. Default: 15'),
  meanWeight: quantity.optional().describe('θ₂ of hotspot. Default: 23'),
  best: quantity
    .optional()
    .describe('The value to improve on. Default: the best posterior mean where sampled'),
  along: z
    .enum(['best', 'sum'])
    .optional()
    .describe(
      'Whether a design is worth its best place (the default), or the sum, each given those before it',
    ),
});
export type CriterionSettings = z.output<typeof criterionSettings>;

export type Criterion = CriterionName | CriterionSettings;

export function settingsOf(criterion: Criterion): CriterionSettings {
  return typeof criterion === 'string' ? { name: criterion } : criterion;
}
