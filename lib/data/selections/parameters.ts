// Query strings hold only text. These schemas read it, and say what is wrong with it.
import { z } from 'zod';
import { timeSchema } from '#lib/api/observation-schema';
import type { Bounds } from '#lib/data/formats/data-file';
import { InputError } from '#lib/core/input-error';

const MAX_ITEMS = 500;

/** A parameter that `read` makes sense of, or refuses with an InputError. */
export function parameter<Value>(read: (text: string) => Value): z.ZodType<Value, string> {
  return z
    .string({ error: (issue) => (Array.isArray(issue.input) ? 'is given more than once.' : undefined) })
    .transform((text, context) => {
      try {
        return read(text);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        context.addIssue(error.message);
        return z.NEVER;
      }
    });
}

export function readNumber(text: string, least: number, most: number): number {
  const value = /^\s*[+-]?[\d.]/.test(text) ? Number(text) : NaN;
  if (value >= least && value <= most) return value;
  throw new InputError(`must be a number from ${least} to ${most}, not "${text.slice(0, 40)}".`);
}

/** A date alone means its midnight in UTC. */
export function readTime(text: string): number {
  // A "+" that was not escaped arrives as a space.
  const whole = text.replace(/^\d{4}-\d\d-\d\d$/, '$&T00:00:00Z').replace(/ (?=\d\d:\d\d$)/, '+');
  const { data, error } = timeSchema.safeParse(whole.replace(/(?<=T\d\d:\d\d)(?=[Z+-])/, ':00'));
  if (error) throw new InputError(error.issues[0].message);
  return data;
}

export function readList<Value>(text: string, read: (item: string) => Value): Value[] {
  const items = text.split(',');
  if (items.length > MAX_ITEMS)
    throw new InputError(`has ${items.length} items, and the limit is ${MAX_ITEMS}.`);
  return items.map((item) => read(item.trim()));
}

export function readDepth(text: string): number {
  return readNumber(text, -100, 11_000);
}

/** A west beyond the east crosses 180°. */
export function readBox(text: string): Bounds {
  const parts = text.split(',');
  if (parts.length !== 4)
    throw new InputError('must be west,south,east,north, such as 10.40,63.44,10.42,63.46.');
  const [west, south, east, north] = parts.map((part, k) =>
    k % 2 === 0 ? readNumber(part, -180, 360) : readNumber(part, -90, 90),
  );
  if (south > north) throw new InputError('has its south above its north. Give west,south,east,north.');
  return { west, south, east: east < west ? east + 360 : east, north };
}

export function number(least: number, most: number): z.ZodType<number, string> {
  return parameter((text) => readNumber(text, least, most));
}

/** Given several times over, or once. */
export function repeatable<Value>(item: z.ZodType<Value>): z.ZodType<Value[]> {
  return z.preprocess((given) => [given].flat(), z.array(item).max(MAX_ITEMS));
}

/** Separated by commas, or given several times over. */
export function listOf<Value>(read: (item: string) => Value): z.ZodType<Value[]> {
  return z.preprocess(
    (given) => [given].flat().join(),
    parameter((text) => readList(text, read)),
  );
}
