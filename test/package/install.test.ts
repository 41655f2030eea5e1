import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '#test/needs';
import { finished, halocline, launch, scratch, up } from '#test/processes';

async function npm(cwd, ...args) {
  const { code, stderr } = await finished(
    launch('npm', [...args, '--no-audit', '--prefer-offline'], { cwd }),
  );
  expect(code, stderr).toBe(0);
}

async function packed() {
  const folder = scratch();
  await npm(ROOT, 'pack', '--pack-destination', folder);
  return [join(folder, readdirSync(folder)[0]), '--ignore-scripts'];
}

async function expectPluginsToFly(installation, cli) {
  // From here no halocline package can be found.
  const cwd = scratch();
  cpSync(join(installation, 'node_modules/halocline/examples'), join(cwd, 'examples'), { recursive: true });
  const args = [
    'examples/plugins/campaign.yaml',
    ...['front-seeker.mjs', 'straddle.py'].flatMap((name) => ['--plugin', `examples/plugins/${name}`]),
  ];
  const study = await finished(halocline(['study', ...args, '--replicates', '2', '--json'], { cwd, cli }));
  expect(study.code, study.stderr).toBe(0);
  const { strategies } = JSON.parse(study.stdout);
  expect(Object.keys(strategies)).toEqual(['front-seeker', 'straddle', 'lawnmower']);
  // The lawnmower flies only the whole lanes that fit with its way home.
  for (const [name, { final }] of Object.entries(strategies))
    expect(final.distance).toBeGreaterThan(name === 'lawnmower' ? 3000 : 3500);

  const shore = await up([...args, '--simulate', '--speed', '100'], { cwd, cli });
  await expect
    .poll(async () => (await shore.api.get('campaigns/plugin-demo/vehicles/auv-1')).budget.used)
    .toBeGreaterThan(600);
  expect((await shore.api.list('campaigns/plugin-demo/commands'))[0]).toMatchObject({
    stage: 'done',
    decision: { strategy: 'straddle' },
  });
  expect(await shore.stop()).toBe(0);
}

/** An option's type must reach `step`, so the second line is the one fault. */
async function expectTypes(cwd) {
  const lines = [
    "import { defineStrategy } from 'halocline/plugin'; defineStrategy({ name: 's', options: { leg: { type: 'number' } },",
    'step: (view, { leg }) => void view.water.route(leg) });',
  ];
  writeFileSync(join(cwd, 'typed.mts'), lines.join('\n'));
  const tsc = [join(ROOT, 'node_modules/.bin/tsc'), ['--noEmit', '--module', 'nodenext', 'typed.mts']];
  expect((await finished(launch(...tsc, { cwd }))).stdout).toMatch(
    /^typed\.mts\(2,.*'number'.*'Position'\.\n$/,
  );
}

it.each([
  ['npm pack, with install scripts off', packed],
  ['the last commit, by a git URL', () => [`git+file://${ROOT}`]],
])('installed from %s, it runs the demo and plug-ins', { timeout: 900_000 }, async (_, source) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'package.json'), '{}');
  await npm(cwd, 'install', ...(await source()));
  const cli = join(cwd, 'node_modules/.bin/halocline');
  const demo = await up(['--speed', '100'], { cwd, cli, data: scratch() });
  await expect
    .poll(async () => (await demo.api.get('campaigns/fleet-demo/vehicles/auv-1')).budget.used)
    .toBeGreaterThan(300);
  for (const path of ['/', '/maplibre/maplibre-gl-worker.mjs'])
    expect((await fetch(demo.url + path)).status).toBe(200);
  expect(await demo.stop()).toBe(0);
  await expectPluginsToFly(cwd, cli);
  await expectTypes(cwd);
});
