import { z } from 'zod';
import { refuse } from '#lib/core/schema/problems';
import { strictObject, suggestion } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';
import type { Target } from '#lib/field/goal-watch';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import type { FieldSettings } from './field-schema.js';
import { fieldNamesOf } from './steered-fields.js';

export const share = z.number().positive().lt(0.5, 'is a share, under 0.5. For 5%, write 0.05.');
const byField = (
  value: z.ZodNumber,
): z.ZodOptional<z.ZodUnion<readonly [z.ZodNumber, z.ZodRecord<typeof name, z.ZodNumber>]>> =>
  z.union([value, z.record(name, value)]).optional();

export const goal = strictObject({
  misclassified: byField(share).describe(
    'The share of the map on the wrong side of the threshold. One number, or one for each field',
  ),
  rmse: byField(z.number().positive()).describe(
    'In the unit of the field, or of its logarithm with lognormal and poisson',
  ),
  action: z
    .enum(['tell', 'home'])
    .default('tell')
    .describe('On reaching it: raise an alarm, or also send the vehicles home'),
}).refine(({ misclassified, rmse }) => misclassified ?? rmse, 'needs misclassified, rmse, or both.');

interface Aims {
  goal?: z.output<typeof goal>;
  fields: Record<string, FieldSettings>;
  vehicles: readonly { strategy: StrategyOptions }[];
}

/** What the goal asks of each field. A plain number is for those that vehicles steer by, or else the first. */
export function targetsOf({ goal: given, fields, vehicles }: Aims): Map<string, Target> {
  const names = Object.keys(fields);
  const steered = [...new Set(vehicles.flatMap(({ strategy }) => fieldNamesOf(strategy, names[0])))];
  const usual = steered.length > 0 ? steered : names.slice(0, 1);
  const targets = new Map<string, Target>();
  for (const measure of ['misclassified', 'rmse'] as const) {
    const value = given?.[measure] ?? {};
    const fronts = usual.filter((field) => measure === 'rmse' || fields[field].threshold !== undefined);
    const entries =
      typeof value === 'number'
        ? (fronts.length > 0 ? fronts : usual).map((field) => [field, value] as const)
        : Object.entries(value);
    for (const [field, limit] of entries) {
      const path = ['goal', measure];
      if (!names.includes(field))
        refuse([...path, field], `there is no field "${field}". ${suggestion(field, names)}`);
      if (measure === 'misclassified' && fields[field].threshold === undefined)
        refuse(path, `needs a threshold. Add one to fields.${field}, or give an rmse.`);
      targets.set(field, { ...targets.get(field), [measure]: limit });
    }
  }
  return targets;
}
