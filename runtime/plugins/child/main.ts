// The program that runs a JavaScript plug-in. python/halocline.py is its twin.
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { register } from 'node:module';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { seededRandom } from '#lib/core/numerics/random';
import type {
  defineCovariance,
  defineCriterion,
  defineKernel,
  defineStrategy,
  Design,
  Options,
  Settings,
  View,
} from '../plugin.js';
import { receive, send } from './channel.js';
import { tabulate, tabulateTerm } from './tabulate.js';
import { fieldOf, viewOf } from './view.js';

type Part =
  | ReturnType<typeof defineStrategy<Options>>
  | ReturnType<typeof defineCriterion<Options>>
  | ReturnType<typeof defineKernel>
  | ReturnType<typeof defineCovariance>;

interface Request {
  call: 'load' | 'describe' | 'strategy' | 'criterion';
  name: string;
  options: Settings<Options>;
  seed: number;
  threshold?: number;
  view: View;
  designs: Design[];
}

const METHODS = {
  strategy: ['step'],
  criterion: ['value', 'score'],
  kernel: ['correlation'],
  covariance: [],
};
/** Half of what one question may hold. */
const PLACES_AT_ONCE = 25_000;

const file = realpathSync(process.argv[2]);
const url = pathToFileURL(file).href;
let parts: Part[] = [];
let { uniform } = seededRandom('load');
// Before the plug-in is loaded, since a library may keep the function that it finds.
Math.random = () => uniform();
register('./module-hooks.js', import.meta.url);

async function load(): Promise<void> {
  const exported = Object.values((await import(url)) as object).flat() as unknown[];
  parts = [...new Set(exported)].filter((value): value is Part =>
    Object.hasOwn(METHODS, String(Reflect.get(Object(value), 'kind'))),
  );
}

function describe(part: Part): object {
  if (part.kind === 'covariance')
    return { ...part, sum: Array.isArray(part.sum) ? part.sum.map(tabulateTerm) : part.sum };
  const methods = METHODS[part.kind];
  if (!methods.some((method) => typeof Reflect.get(part, method) === 'function'))
    throw new TypeError(`the ${part.kind} ${part.name} needs a function called ${methods.join(' or ')}`);
  return part.kind === 'kernel' ? { ...part, table: tabulate(part) } : part;
}

function run({ call, name, options, seed, threshold, view, designs }: Request): unknown {
  if (call === 'load') return load();
  if (call === 'describe') return parts.map(describe);
  ({ uniform } = seededRandom(seed));
  const part = parts.find((each) => each.kind === call && each.name === name);
  const field = fieldOf(threshold);
  if (part?.kind !== 'strategy' && part?.kind !== 'criterion')
    throw new ReferenceError(`the file no longer exports ${name}`);
  if (part.kind === 'strategy') return part.step(viewOf(view, field), options);
  if ('score' in part) return part.score(designs, field, options);

  const values: number[] = [];
  for (const rest = designs.flat(); rest.length > 0;) {
    const places = rest.splice(0, PLACES_AT_ONCE);
    const { mean } = field.predict(places);
    const variance = field.score(
      places.map((place) => [place]),
      'variance',
    );
    for (const [k, place] of places.entries())
      values.push(part.value({ ...place, mean: mean[k], sd: Math.sqrt(variance[k]), threshold }, options));
  }
  let at = 0;
  return designs.map(({ length }) => (length > 0 ? Math.max(...values.slice(at, (at += length))) : 0));
}

/** The error, and the last line of the plug-in's file that it passed through. */
function failureOf(error: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  // Node tells where a module's syntax is wrong only when it ends on that error.
  const isUnplaced = error instanceof SyntaxError && parts.length === 0 && !/ts$/.test(file);
  const check = isUnplaced ? spawnSync(process.execPath, ['--check', file], { encoding: 'utf8' }).stderr : '';
  const line = /^\d+/.exec(stack.split(`${url}:`).at(1) ?? check.split(`${file}:`).at(1) ?? '')?.[0];
  return `${String(error)}${line ? ` (${basename(file)}:${line})` : ''}`;
}

process.on('uncaughtException', (error) => send({ failure: failureOf(error) }));
// Otherwise a promise that never settles would end the process with no word of why.
setInterval(() => undefined, 60_000);
for (;;) {
  try {
    send({ result: await run(receive() as Request) });
  } catch (error) {
    send({ failure: failureOf(error) });
  }
}
