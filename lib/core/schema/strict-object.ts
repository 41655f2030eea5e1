import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';

/** Names the nearest of `known` if it is a likely slip, and otherwise lists them. */
export function suggestion(word: string | undefined, known: readonly string[]): string {
  if (known.length === 0) return 'There are none.';
  const choices = `Use one of: ${known.join(', ')}.`;
  if (word === undefined) return choices;
  const lower = word.slice(0, 100).toLowerCase();
  const nearest = closest(lower, known);
  const isSlip =
    distance(lower, nearest.toLowerCase()) <= Math.max(2, lower.length / 3) || lower.startsWith(nearest);
  return isSlip ? `Did you mean "${nearest}"?` : choices;
}

/** An object that refuses unknown keys, and suggests the nearest known one. */
export function strictObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys
            .slice(0, 5)
            .map((key) => `unknown key "${key}". ${suggestion(key, Object.keys(shape))}`)
            .join(' Also: ')
        : undefined,
  });
}
