import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { keptAdditions } from '#lib/campaign/campaign-additions';
import { openCampaign } from '#lib/campaign/campaign';
import { LINK_KINDS } from '#lib/links/registry';
import { installedAdditions } from '#lib/planning/plugins/installed';
import { fjord, open } from '#test/campaigns';
import { largestGap } from '#test/dense';
import { atStart, writePlugin } from '#test/plugins';
import { scratch } from '#test/processes';
import { loadPlugins } from './load-plugins.js';

const strategy = (rest) => `export default defineStrategy({ name: 's', step() {}, ${rest} });`;
const kernel = (formula) => `export default defineKernel({ name: 'k', correlation: (u) => ${formula} });`;

it.each([
  ['p.mjs', '', 'it adds nothing'],
  ['p.mjs', '\n\nlet x = ;', /threw SyntaxError: .*\(p\.mjs:3\)/],
  ['p.ts', '\nconst x: number = null!.y;', /threw TypeError: .*\(p\.ts:2\)/],
  ['p.txt', '', 'must end in .mjs'],
  ['p.mjs', strategy("name: 'myopic'"), 'the strategy myopic: Halocline has a strategy of that name already'],
  ['p.mjs', strategy('step: 1'), 'needs a function called step'],
  ['p.mjs', strategy("options: { file: { type: 'string' } }"), 'options.file: is a key that is taken'],
  [
    'p.mjs',
    strategy("options: { n: { type: 'integer', default: 0, min: 1 } }"),
    'options.n.default: is not a value',
  ],
  ['p.mjs', kernel('Math.exp(-(u ** 3))'), 'the kernel k: it is not positive definite'],
  ['p.mjs', kernel('2 * Math.exp(-u)'), 'must start at 1'],
  ['p.mjs', kernel('Math.sqrt(1 - u)'), 'k gives NaN'],
  [
    'p.mjs',
    "export default defineCovariance({ name: 'c', sum: [{ sd: 1, kernel: 'x' }] });",
    'the covariance c: sum[0].kernel: must be one of',
  ],
])('refuses %s holding %j', async (name, code, message) => {
  const file = writePlugin(name, code);
  const error = await loadPlugins([file]).catch((thrown) => thrown);
  expect(error.message).toContain(`--plugin ${file}: `);
  expect(error.message).toMatch(message);
});

it('names a file, or an interpreter, that is not there', async () => {
  await expect(loadPlugins(['absent.mjs'])).rejects.toThrow('--plugin absent.mjs: cannot be read (ENOENT)');
  const quiet = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  vi.stubEnv('HALOCLINE_PYTHON', join(scratch(), 'python9'));
  await expect(loadPlugins([writePlugin('p.py', '')])).rejects.toThrow(/needs \S+python9\. Install it/);
  vi.unstubAllEnvs();
  quiet.mockRestore();
});

describe('a TypeScript plug-in with a strategy, criteria and kernels', () => {
  const withKernels = (kernel, timeKernel, rest) =>
    fjord({
      field: {
        covariance: { kernel, timeKernel, sd: 1.5, range: { lateral: 300, depth: 4, time: 900 }, ...rest },
      },
    });
  const withStrategy = (strategy) => fjord({ vehicle: { strategy } });

  beforeAll(() => {
    const folder = scratch();
    writeFileSync(
      join(folder, 'formula.ts'),
      'export const matern = (u: number): number => (1 + u) * Math.exp(-u);',
    );
    const code = `import { matern } from './formula.js';
      export const legs = defineStrategy({ name: 'legs', step() {},
        options: { leg: { type: 'number', min: 10 }, side: { type: 'string', default: 'port', choices: ['port', 'starboard'] } } });
      export const upper = defineCriterion({ name: 'upper', options: { z: { type: 'number' } }, value: ({ mean, sd }, { z }) => mean + z * sd });
      export const same = defineCriterion({ name: 'same', score: (designs, field) => field.score(designs, 'eibv') });
      export const junk = defineCriterion({ name: 'junk', value: () => NaN });
      export const kernels = [
        defineKernel({ name: 'own-matern', correlation: (u) => matern(u / 70) }),
        defineKernel({ name: 'own-exponential', correlation: (u) => Math.exp(-u) }),
        defineKernel({ name: 'tide', correlation: (u) => Math.exp(-u) * Math.cos(6 * u) }),
      ];
      export const plume = defineCovariance({ name: 'plume', sum: [
        { kernel: 'own-matern', sd: 2, range: { lateral: 300, depth: 4 }, sdScale: (depth) => 1 + depth / 2 },
        { sd: 0.5 },
      ] });`;
    const file = writePlugin('lab.ts', code, folder);
    return loadPlugins([file, file]);
  });

  it.each([
    [{ name: 'lgs' }, 'strategy.name: "lgs" is not supported. Did you mean "legs"?'],
    [{ name: 'straddle' }, "random, legs. A plug-in's strategy needs --plugin FILE."],
    [{ name: 'legs' }, 'vehicles[0].strategy.leg: is missing'],
    [{ name: 'legs', leg: 5 }, 'strategy.leg: must be at least 10, but is 5.'],
    [{ name: 'legs', leg: 50, sid: 'port' }, 'unknown key "sid". Did you mean "side"?'],
    [{ name: 'legs', leg: 50, side: 'prt' }, 'Did you mean "port"?'],
    [{ name: 'legs', leg: 50, plugin: 'other.mjs' }, 'unknown key "plugin"'],
    [{ name: 'myopic', criterion: 'sam' }, 'Did you mean "same"?'],
    [{ name: 'myopic', criterion: 'upper' }, 'criterion: needs options'],
    [{ name: 'myopic', criterion: { name: 'upper', z: 'far' } }, 'criterion.z: must be a number'],
  ])('has %j refused', (given, message) => expect(open(withStrategy(given))).rejects.toThrow(message));

  it.each([
    ['myopic', { name: 'upper', z: 3 }, { name: 'ucb', beta: 9 }],
    ['ring', 'same', 'eibv'],
  ])('steers %s by %j as %j does', async (name, own, builtIn) => {
    const [mine, theirs] = await Promise.all(
      [own, builtIn].map(async (criterion) => {
        const { strategy, situation } = atStart(await open(withStrategy({ name, criterion })));
        return strategy({ ...situation, pending: [{ ...situation.position, east: 150, depth: 0.5 }] });
      }),
    );
    expect(mine.waypoints).toEqual(theirs.waypoints);
    expect(
      largestGap(...[mine, theirs].map(({ candidates }) => candidates.map(({ score }) => score))),
    ).toBeLessThan(1e-9);
  });

  it('has a score that is no number refused', async () => {
    const { strategy, situation } = atStart(await open(withStrategy({ name: 'myopic', criterion: 'junk' })));
    await expect(strategy(situation)).rejects.toThrow(
      /^The criterion junk, of the plug-in lab\.ts, .* "NaN"/,
    );
  });

  it.each([
    ['grid', false],
    ['points', true],
  ])('gives a %s model the map that the same built-in kernels give', async (model, separable) => {
    const maps = [];
    for (const names of [
      ['own-matern', 'own-exponential'],
      ['matern32', 'exponential'],
    ]) {
      const document = withKernels(...names, { separable });
      document.fields.salinity.model = model;
      const { model: believed } = atStart(await open(document));
      believed.assimilate(
        [0, 1, 2, 3].map((k) => ({
          east: 37 * k,
          north: 140,
          depth: k / 2,
          time: 60 * k,
          platform: 'auv-1',
          value: 26 + k,
        })),
      );
      maps.push(
        [200, 500].flatMap((time) => Object.values(believed.map(time)).flatMap((values) => [...values])),
      );
    }
    // The built-in reach is rounded to seven digits.
    expect(largestGap(...maps)).toBeLessThan(1e-5);
  });

  it('composes a covariance from the parts that a campaign has, and the campaign keeps it', async () => {
    const { fields, additions } = await open(fjord({ field: { covariance: 'plume' } }));
    const [a, b] = [0, 300].map((east) => ({ east, north: 0, depth: 2 }));
    expect(fields[0].covariance.between(a, b)).toBeCloseTo(16 * 0.05 + 0.25, 5);
    expect([additions.covariances, additions.kernels].map(([{ name }]) => name)).toEqual([
      'plume',
      'own-matern',
    ]);
  });

  it('keeps a kernel that holds only on a line to time', async () => {
    await open(withKernels('matern32', 'tide'));
    await expect(open(withKernels('tide', 'tide'))).rejects.toThrow(
      'kernel: tide is not positive definite in space',
    );
  });

  it('is not needed to open a stored campaign, with its kernel', async () => {
    const document = {
      ...withKernels('own-matern', 'tide'),
      vehicles: withStrategy({ name: 'legs', leg: 50 }).vehicles,
    };
    const first = await open(document);
    await loadPlugins([]);
    expect(installedAdditions().kernels).toEqual([]);
    await expect(open(document)).rejects.toThrow('is not supported');
    const again = await openCampaign(
      document,
      undefined,
      LINK_KINDS,
      await keptAdditions((name) => first.files.get(name)),
    );
    expect(atStart(again).model.map(300)).toEqual(atStart(first).model.map(300));
    expect(again.files).toEqual(first.files);
  });
});
