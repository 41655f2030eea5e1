// The schemas by which a campaign sets a plug-in's strategy or criterion.
import { z } from 'zod';
import { strictObject, suggestion } from '#lib/core/schema/strict-object';
import { quantity, text } from '#lib/core/schema/values';
import { CRITERION_NAMES, criterionSettings } from '#lib/field/criteria';
import { commonOptions, criterionOption } from '../choose.js';
import type { AddedRoutine, OptionSpec } from './additions.js';

/** The values that an option takes, whatever its default. */
export function valuesOf(spec: Exclude<OptionSpec, { type: 'criterion' }>): z.ZodType {
  if (spec.type === 'boolean') return z.boolean();
  if (spec.type === 'string') return spec.choices ? z.enum(spec.choices) : text(1000);
  const { type, min = quantity.minValue ?? 0, max = quantity.maxValue ?? 0 } = spec;
  return (type === 'integer' ? z.int() : z.number()).min(min).max(max);
}

function keysOf({ name, options }: AddedRoutine, criteria: readonly AddedRoutine[]): z.ZodRawShape {
  const schemaOf = (spec: OptionSpec): z.ZodType => {
    if (spec.type === 'criterion') return criterionOptionWith(criteria);
    return spec.default === undefined ? valuesOf(spec) : valuesOf(spec).default(spec.default);
  };
  const keys = Object.entries(options).map(
    ([key, spec]) =>
      [key, spec.description ? schemaOf(spec).describe(spec.description) : schemaOf(spec)] as const,
  );
  return { name: z.literal(name), ...Object.fromEntries(keys) };
}

export function strategySchema(strategy: AddedRoutine, criteria: readonly AddedRoutine[]): z.ZodObject {
  return strictObject({ ...keysOf(strategy, criteria), ...commonOptions }).meta({
    description: strategy.description,
    'x-plugin': strategy.plugin,
  });
}

export function criterionSchema(criterion: AddedRoutine): z.ZodObject {
  return strictObject(keysOf(criterion, [])).meta({
    description: criterion.description,
    'x-plugin': criterion.plugin,
  });
}

/** The `criterion` key, where plug-ins have added some. One with an option that has no default cannot go by name alone. */
export function criterionOptionWith(criteria: readonly AddedRoutine[]): typeof criterionOption {
  if (criteria.length === 0) return criterionOption;
  const needsOptions = (name: unknown): boolean =>
    criteria.some((each) => each.name === name && !criterionSchema(each).safeParse({ name }).success);
  const names = [...CRITERION_NAMES, ...criteria.map(({ name }) => name)];
  const forms = [
    z.enum(names.filter((name) => !needsOptions(name))),
    z.discriminatedUnion('name', [criterionSettings, ...criteria.map(criterionSchema)]),
  ];
  const error = ({ input }: { input: unknown }): string =>
    needsOptions(input)
      ? `needs options. Give it as { name: ${String(input)}, ... }.`
      : `must be a criterion's name, or { name: ... }. ${suggestion(typeof input === 'string' ? input : undefined, names)}`;
  return z.union(forms, { error }).optional() as unknown as typeof criterionOption;
}
