import type { z } from 'zod';
import { InputError } from '#lib/core/input-error';
import { suggestion } from './strict-object.js';

export type Path = readonly PropertyKey[];

export interface Problem {
  path: Path;
  message: string;
  /** The key under `path` that is at fault, if it is a key. */
  key?: string;
}

const MAX_PROBLEMS = 10;

/** What is wrong with a document, and where. */
export class DocumentError extends InputError {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const shown = problems.slice(0, MAX_PROBLEMS);
    super(shown.map(describeProblem).join('\n'));
    this.problems = shown;
  }
}

export function refuse(path: Path, message: string): never {
  throw new DocumentError([{ path, message }]);
}

export function describeProblem({ path, message }: Problem): string {
  const place = path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`)).join('');
  return place ? `${place.replace(/^\./, '')}: ${message}` : message;
}

/** Validates `input`, or throws a DocumentError in the user's terms. */
export function parseDocument<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const plain = shortcuts.get(schema)?.(input);
  if (plain !== undefined) return plain as z.output<Schema>;
  const result = schema.safeParse(input, { error: plainMessage });
  if (result.success) return result.data;
  const problems = result.error.issues.slice(0, 100).flatMap((issue) => problemsOf(issue, []));
  // A misspelt key also makes the right one missing, so the misspelling leads.
  throw new DocumentError(problems.sort((a, b) => Number(!a.key) - Number(!b.key)));
}

const shortcuts = new WeakMap<z.ZodType, (input: unknown) => unknown>();

/** For input that comes by the million. `read` gives what the schema would, or undefined to leave it to the schema. */
export function withShortcut<Schema extends z.ZodType>(
  schema: Schema,
  read: (input: unknown) => z.output<Schema> | undefined,
): Schema {
  shortcuts.set(schema, read);
  return schema;
}

function shown(value: unknown): string {
  if (value === null) return 'empty';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a mapping';
  return typeof value === 'number' ? String(value) : JSON.stringify(value).slice(0, 80);
}

const TYPE_NAMES: Partial<Record<string, string>> = {
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
  array: 'a list',
  string: 'text',
  boolean: 'true or false',
  int: 'a whole number',
};

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  if (input === undefined) return 'is missing. Add it.';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}, but is ${shown(input)}.`;
    case 'invalid_value':
      return `${shown(input)} is not supported. ${suggestion(shown(input).replaceAll('"', ''), issue.values.map(String))}`;
    case 'too_small':
      return outOfBounds(issue.inclusive ? 'at least' : 'more than', issue.minimum, input);
    case 'too_big':
      return outOfBounds(issue.inclusive ? 'at most' : 'less than', issue.maximum, input);
    case 'invalid_union': {
      if (!issue.discriminator || !Array.isArray(issue.options)) return undefined;
      const given: unknown = Reflect.get(Object(input), issue.discriminator);
      const known = issue.options.map(String);
      if (typeof given !== 'string') return `must be one of: ${known.join(', ')}.`;
      return `${shown(given)} is not supported. ${suggestion(given, known)}`;
    }
    default:
      return undefined;
  }
}

function outOfBounds(relation: string, bound: number | bigint, input: unknown): string {
  if (Array.isArray(input)) return `must have ${relation} ${bound} entries, but has ${input.length}.`;
  if (typeof input === 'string') return `must have ${relation} ${bound} characters, but has ${input.length}.`;
  return `must be ${relation} ${bound}, but is ${shown(input)}.`;
}

function problemsOf(issue: z.core.$ZodIssue, parent: Path): Problem[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') return [{ path, message: issue.message, key: issue.keys[0] }];
  if (issue.code === 'invalid_key') return issue.issues.flatMap((inner) => problemsOf(inner, path));
  if (issue.code === 'invalid_union') {
    // Report the form that the user seems to have meant: one of the right type, with the fewest faults.
    const meant = issue.errors
      .filter(
        (form) => !form.some(({ path, code }) => path.length === 0 && /^invalid_(type|value)$/.test(code)),
      )
      .sort((a, b) => faults(a) - faults(b))
      .at(0);
    if (meant) return meant.slice(0, 100).flatMap((inner) => problemsOf(inner, path));
  }
  return [{ path, message: issue.message }];
}

function faults(issues: readonly z.core.$ZodIssue[]): number {
  return issues.reduce(
    (sum, issue) => sum + (issue.code === 'unrecognized_keys' ? 10 * issue.keys.length : 1),
    0,
  );
}
