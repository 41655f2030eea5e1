import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { PluginError } from '#lib/planning/plugins/installed';
import { createStrategy } from '#lib/planning/strategies/registry';
import { fjord, open } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { atStart, isRunning, writePlugin } from '#test/plugins';
import { scratch } from '#test/processes';
import { loadPlugins, stopPlugins } from './load-plugins.js';

const start = async (strategy) => atStart(await open(fjord({ vehicle: { strategy } })));
const step = (strategy) => start(strategy).then(({ strategy, situation }) => strategy(situation));

let printed;
beforeEach(() => {
  printed = '';
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => ((printed += text), true));
});
afterEach(() => (stopPlugins(), vi.restoreAllMocks()));

async function expectFailure(strategy, file, cause) {
  const error = await step(strategy).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PluginError);
  expect(error.message).toContain(`of the plug-in ${file}, `);
  expect(error.message).toMatch(cause);
  expect(error.message).toMatch(/^.{1,600}$/);
}

describe('a JavaScript strategy', () => {
  const east = 'waypoints: [{ ...view.position, east: view.position.east + 50 }]';
  const FAULTS = [
    ['throws', "throw new Error('No\\nfront.')", /threw Error: No front\. \(bad\.mjs:1\)\.$/],
    ['throws-later', "return new Promise(() => setTimeout(() => { throw 'late'; }))", /threw late/],
    ['hangs', 'for (;;);', /did not answer within 0\.3 s/],
    ['hangs-waiting', 'return new Promise(() => undefined)', /did not answer/],
    ['hangs-asking', 'for (;;) view.water.isSafe(view.position)', /did not answer/],
    ['exits', 'process.exit(0)', /exited with code 0/],
    ['dies', "process.kill(process.pid, 'SIGKILL')", /was killed by SIGKILL/],
    [
      'asks-amiss',
      "view.field.score([[view.position]], 'eibw')",
      /field\.score: criterion: must be one of: eibv/,
    ],
    ['asks-too-much', 'view.field.joint(Array(501).fill(view.position))', /at most 500 entries/],
    ['stays', 'return { waypoints: [view.position] }', /a step of less than 1 m/],
    ['misspells', `return { ${east}, progres: 1 }`, /Did you mean "progress"/],
    [
      'crosses',
      'return { waypoints: [{ east: 500, north: 500, depth: 0 }] }',
      /unsafe step\. Leg 1 passes inside keep-out 1/,
    ],
    [
      'plunges',
      'return { waypoints: [{ ...view.position, east: view.position.east + 9, depth: 9 }] }',
      /pitch of 45/,
    ],
    [
      'tampers',
      'view.vehicle.maxDepth = 1e3; view.water.outline().keepOuts.pop(); return { waypoints: [{ east: 300, north: 300, depth: 0 }] }',
      /ends inside keep-out 1/,
    ],
  ];
  const SOUND = [
    ['spills', `console.log(JSON.stringify([view, options, process.argv, process.env])); return { ${east} }`],
    ['gambles', `return { ${east}, progress: Math.random() }`],
    [
      'overspends',
      `return { waypoints: Array.from({ length: 30 }, (_, k) => ({ ...view.position, east: view.position.east + (k % 2 ? 0 : 300) })) }`,
    ],
  ];
  const define = ([name, body]) =>
    `defineStrategy({ name: '${name}', timeLimit: ${name.startsWith('hangs') ? 0.3 : 60}, step(view, options) { ${body} } })`;
  beforeAll(() =>
    loadPlugins([writePlugin('bad.mjs', `export default [${[...FAULTS, ...SOUND].map(define)}];`)]),
  );

  it.each(FAULTS)('that %s is refused with the cause', (name, _, cause) =>
    expectFailure({ name }, 'bad.mjs', cause),
  );

  it('is told nothing of the simulation, the links or the tokens', async () => {
    vi.stubEnv('HALOCLINE_ADMIN_TOKEN', 'secret-token');
    const vehicle = { strategy: { name: 'spills' }, link: { type: 'imc-tcp', host: 'secret-host' } };
    const simulation = { seed: 987654321, truth: { salinity: 31.41592 } };
    const { strategy, situation } = atStart(await open(fjord({ vehicle, simulation })));
    await strategy(situation);
    vi.unstubAllEnvs();
    await expect.poll(() => printed).toContain('"PYTHONHASHSEED"');
    expect(printed).toMatch(/^bad\.mjs: .*"maxPitch"/);
    expect(printed).not.toMatch(/secret-|987654321|31\.41592/);
  });

  it("draws its chance from the decision's seed", async () => {
    const { strategy, situation } = await start({ name: 'gambles' });
    const [first, second] = [await strategy(situation), await strategy(situation)];
    expect(second.progress).not.toBe(first.progress);
    expect(await step({ name: 'gambles' })).toEqual(first);
  });

  it('is stopped at the end of the budget', async () => {
    expect((await step({ name: 'overspends' })).waypoints).toHaveLength(6);
  });

  it('is not blamed when the model is down', async () => {
    const { mission, situation } = await start({ name: 'myopic' });
    const outage = new Error('No model service is answering.');
    const file = writePlugin('asks.mjs', `export default ${define(['asks', 'view.field.map()'])};`);
    await loadPlugins([file]);
    const strategy = createStrategy(
      { name: 'asks' },
      { ...mission, field: { map: () => Promise.reject(outage) } },
    );
    await expect(strategy(situation)).rejects.toBe(outage);
  });

  it('starts again after a failure, from its file as that now is', async () => {
    const folder = scratch();
    const write = (body) => writePlugin('mended.mjs', `export default ${define(['mended', body])};`, folder);
    await loadPlugins([write('process.exit(3)')]);
    const { strategy, situation } = await start({ name: 'mended' });
    await expect(strategy(situation)).rejects.toThrow('exited with code 3');
    write(`return { ${east} }`);
    expect((await strategy(situation)).waypoints).toHaveLength(1);
  });
});

describeWith('python3', 'a Python strategy', () => {
  const east = '[view.position._replace(east=view.position.east + 50)]';
  const FAULTS = [
    ['throws', '1 / 0', /threw ZeroDivisionError: division by zero \(bad\.py:\d+\)\.$/],
    ['hangs', '10 ** 10 ** 10', /did not answer within 0\.3 s/],
    ['exits', 'sys.exit(4)', /exited with code 4/],
    [
      'nan',
      "return Step([(float('nan'), 0, 0)])",
      /step\.waypoints\[0\]\.east: must be a number, but is "nan"/,
    ],
    ['flat', 'return Step([(0, 0)])', /step\.waypoints\[0\]\.depth: is missing/],
    ['long', `return Step(${east} * 1001)`, /at most 1000 entries/],
    ['huge', `return Step(${east} * 150_000)`, /sent over 8 MB/],
    ['lands', 'return Step([(5000, 0, 0)])', /Leg 1 ends outside the area/],
    ['babbles', "return 'north'", /must return a Step or None, and not a str/],
    ['scribbles', "os.write(3, b'junk\\n')", /sent what is not JSON/],
  ];
  const SOUND = [
    ['prints', `print('{"result": null}'); [print('x' * 99) for _ in range(9999)]; return Step(${east})`],
    ['gambles', `return Step(${east}, progress=random.random() + hash('a') % 1000)`],
    [
      'breeds',
      "open(options.note, 'w').write(f\"{os.getpid()} {subprocess.Popen(['sleep', '600']).pid}\"); 10 ** 10 ** 10",
    ],
  ];
  const define = ([name, body]) =>
    `@strategy("${name}", time_limit=${name === 'hangs' ? 0.3 : 60}, note=option("-"))\ndef step(view, options): ${body}`;
  beforeAll(() =>
    loadPlugins([
      writePlugin(
        'bad.py',
        ['import os, random, subprocess, sys', ...[...FAULTS, ...SOUND].map(define)].join('\n'),
      ),
    ]),
  );

  it.each(FAULTS)('%s: is refused with the cause', (name, _, cause) =>
    expectFailure({ name }, 'bad.py', cause),
  );

  it('may print, which goes to stderr and is cut short', async () => {
    expect((await step({ name: 'prints' })).waypoints).toHaveLength(1);
    await expect.poll(() => printed).toContain('is left out');
    expect(printed).toMatch(/^bad\.py: \{"result": null\}/);
    expect(printed.length).toBeLessThan(50_000);
  });

  it('is repeatable', async () => {
    expect(await step({ name: 'gambles' })).toEqual(await step({ name: 'gambles' }));
  });

  it('takes with it what it has started', async () => {
    const note = join(scratch(), 'pids');
    writeFileSync(note, '');
    const ended = step({ name: 'breeds', note }).catch((error) => error.message);
    await expect.poll(() => readFileSync(note, 'utf8')).toContain(' ');
    const pids = readFileSync(note, 'utf8').split(' ');
    expect(pids.map(isRunning)).toEqual([true, true]);
    stopPlugins();
    expect(await ended).toContain('was stopped');
    await expect.poll(() => pids.map(isRunning)).toEqual([false, false]);
  });
});
