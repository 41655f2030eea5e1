import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { InputError } from '#lib/core/input-error';
import { seededRandom } from '#lib/core/numerics/random';
import { openBytes, variablesOf } from '#test/data-files';
import { ROOT } from '#test/needs';
import { readObservations } from './observations.js';
import { asInputError } from './open-file.js';
import { readSoundings } from './soundings.js';

/** Of each file. */
const RUNS = Number(process.env.RUNS ?? 25);
const CASES = join(ROOT, 'test/cases');
const SEEDS = readdirSync(CASES, { recursive: true })
  .filter((name) => /\.\w+$/.test(name) && !/(at\.csv|\.yaml)$/.test(name))
  .map((name) => [name, readFileSync(join(CASES, name)).subarray(0, 3000)])
  // HDF5 is another's parser.
  .filter(([, bytes]) => bytes[0] !== 0x89);
SEEDS.push([
  'area.shp',
  Buffer.from(unzipSync(readFileSync(join(CASES, 'zipped-shapefile/area.zip')))['area.shp']),
]);

const WORDS = [
  '\n',
  '\t',
  ',',
  ';',
  '"',
  ' ',
  '(',
  ')',
  '-',
  ':',
  '=',
  '1e308',
  'NaN',
  '99999999999',
  '__proto__',
  'constructor',
  'time',
  'lat',
  'Depth',
  '_QC',
  '<a>',
  '[',
  '{',
];
const INTEGERS = [0, 1, 0x7fffffff, 0x80000000, 0xffffffff, 0x00ffffff];
const BOUNDS = { south: 63.45, north: 63.46, west: 10.3, east: 10.32 };
/** What the engine says when our code meets something that it did not expect. */
const OUR_FAULT =
  /Cannot read prop|Cannot destructure|is not a function|is not iterable|call stack|Invalid (typed )?array length|allocation failed|Invalid time value|Reduce of empty/;

function mutated(seed, random) {
  const below = (count) => Math.floor(random() * count);
  let bytes = Buffer.from(seed);
  for (let left = 1 + below(3); left > 0; left--) {
    const [at, length] = [below(bytes.length), 1 + below(40)];
    const [before, part, after] = [
      bytes.subarray(0, at),
      bytes.subarray(at, at + length),
      bytes.subarray(at + length),
    ];
    const kind = below(7);
    if (kind === 0) bytes[at] = below(256);
    else if (kind === 1 && bytes.length > 8)
      bytes[random() < 0.5 ? 'writeUInt32BE' : 'writeUInt32LE'](
        INTEGERS[below(INTEGERS.length)],
        4 * below((bytes.length >> 2) - 1),
      );
    else if (kind === 2) bytes = Buffer.concat([before, after]);
    else if (kind === 3) bytes = Buffer.concat([before, ...Array(1 + below(60)).fill(part), after]);
    else if (kind === 4) bytes = Buffer.concat([before, part]);
    else
      bytes = Buffer.concat([
        before,
        Buffer.from(WORDS[below(WORDS.length)]),
        kind === 5 ? part : Buffer.alloc(0),
        after,
      ]);
  }
  return bytes;
}

it.each(SEEDS)('answers damaged copies of %s with values or a message', async (name, seed) => {
  const random = seededRandom(name).uniform;
  for (let run = 0; run < RUNS; run++) {
    const bytes = mutated(seed, random);
    const judge = (error) => {
      expect(error, `run ${run}`).toBeInstanceOf(InputError);
      expect(error.message, `run ${run}: ${JSON.stringify(bytes.toString('latin1', 0, 600))}`).not.toMatch(
        OUR_FAULT,
      );
    };
    const file = await openBytes(bytes).catch(judge);
    const uses = file && [
      () => file.records && [...readObservations(file)],
      ...[
        () => variablesOf(file),
        () => file.polygons?.(),
        () => file.paths?.map((path) => path.waypoints()),
        () => file.grid?.samples('salinity', { bounds: BOUNDS }),
        () => readSoundings(file, {}, BOUNDS),
      ].map((use) => () => {
        // As `inspect` and a campaign use them.
        try {
          use();
        } catch (error) {
          throw asInputError(name, error);
        }
      }),
    ];
    for (const use of uses ?? []) await Promise.resolve().then(use).catch(judge);
  }
});
