// What plug-ins add, as plain data. It is enough to check and open a campaign, without any of a plug-in's code.
import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { depth, name, quantity, text } from '#lib/core/schema/values';
import { MAX_TERMS, termKeys } from '#lib/field/composing/term-schema';
import { TABLE_INTERVALS } from '#lib/field/tabulated-kernel';

/** Keys that a campaign file gives a meaning of its own. */
const RESERVED = ['name', 'field', 'depths', 'coordinate', 'file'];
/** Seconds. */
const TIME_LIMIT = 10;

const description = text(500).optional();

const option = z.discriminatedUnion('type', [
  strictObject({
    type: z.enum(['number', 'integer']),
    description,
    default: quantity.optional(),
    min: quantity.optional(),
    max: quantity.optional(),
  }),
  strictObject({ type: z.literal('boolean'), description, default: z.boolean().optional() }),
  strictObject({
    type: z.literal('string'),
    description,
    default: text(1000).optional(),
    choices: z.array(text(200)).min(1).max(100).optional(),
  }),
  strictObject({ type: z.literal('criterion'), description }),
]);
export type OptionSpec = z.output<typeof option>;

const optionName = z
  .string()
  .regex(/^[A-Za-z]\w{0,63}$/, 'use a letter, and then letters, digits or "_".')
  .refine((key) => !RESERVED.includes(key) && !(key in {}), 'is a key that is taken. Choose another name.');

const added = {
  name,
  /** The name of its file, without the folder. */
  plugin: z.string(),
  description,
};

export const addedRoutine = strictObject({
  ...added,
  options: z.record(optionName, option).default({}),
  timeLimit: z.number().min(0.1).max(600).default(TIME_LIMIT),
});
/** A strategy or a criterion. */
export type AddedRoutine = z.output<typeof addedRoutine>;

export const addedKernel = strictObject({
  ...added,
  table: z.array(z.number()).length(TABLE_INTERVALS + 1),
  /** It is positive definite on a line, but not in space. */
  isForTimeOnly: z.boolean().default(false),
});
export type AddedKernel = z.output<typeof addedKernel>;

const profile = z
  .array(strictObject({ depth, value: quantity.min(0) }))
  .min(1)
  .max(2000);
const term = strictObject({
  kernel: name.default('matern32'),
  timeKernel: name.default('exponential'),
  sdScale: strictObject({ profile }).optional(),
  ...termKeys,
});
export const addedCovariance = strictObject({ ...added, sum: z.array(term).min(1).max(MAX_TERMS) });
export type AddedCovariance = z.output<typeof addedCovariance>;

export interface Additions {
  strategies: AddedRoutine[];
  criteria: AddedRoutine[];
  kernels: AddedKernel[];
  covariances: AddedCovariance[];
}

export const NO_ADDITIONS: Additions = { strategies: [], criteria: [], kernels: [], covariances: [] };

/** Where a name comes twice, the earlier one stands. */
export function mergeAdditions(...all: Partial<Additions>[]): Additions {
  const distinct = <Part extends { name: string }>(parts: Part[]): Part[] =>
    parts.filter((part, k) => parts.findIndex((other) => other.name === part.name) === k);
  return {
    strategies: distinct(all.flatMap(({ strategies = [] }) => strategies)),
    criteria: distinct(all.flatMap(({ criteria = [] }) => criteria)),
    kernels: distinct(all.flatMap(({ kernels = [] }) => kernels)),
    covariances: distinct(all.flatMap(({ covariances = [] }) => covariances)),
  };
}

/** Those that some strategies' settings name. */
export function namedBy(
  { strategies, criteria }: Additions,
  settings: readonly { name: string }[],
): Pick<Additions, 'strategies' | 'criteria'> {
  const values = settings.flatMap((each) => Object.values({ ...each, name: undefined }) as unknown[]);
  const names = values.map((value): unknown =>
    typeof value === 'object' && value ? Reflect.get(value, 'name') : value,
  );
  return {
    strategies: strategies.filter((strategy) => settings.some((each) => each.name === strategy.name)),
    criteria: criteria.filter((criterion) => names.includes(criterion.name)),
  };
}
