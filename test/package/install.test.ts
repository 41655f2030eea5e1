import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '#test/needs';
import { finished, launch, scratch, up } from '#test/processes';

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

it.each([
  ['npm pack, with install scripts off', packed],
  ['the last commit, by a git URL', () => [`git+file://${ROOT}`]],
])('installed from %s, up runs the demo', { timeout: 900_000 }, async (_, source) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'package.json'), '{}');
  await npm(cwd, 'install', ...(await source()));
  const demo = await up(['--speed', '100'], { cwd, cli: join(cwd, 'node_modules/.bin/halocline') });
  await expect
    .poll(async () => (await demo.api.get('campaigns/fleet-demo/vehicles/auv-1')).budget.used)
    .toBeGreaterThan(300);
  for (const path of ['/', '/maplibre/maplibre-gl-worker.mjs'])
    expect((await fetch(demo.url + path)).status).toBe(200);
  expect(await demo.stop()).toBe(0);
});
