import { afterAll, expect, it, vi } from 'vitest';
import { installPlugins, pluginHost } from '#lib/planning/plugins/installed';
import { withoutWaitingForPlugins } from './plugin-guards.js';

const before = pluginHost();
afterAll(() => installPlugins(before));

function slowPilot() {
  const additions = { strategies: [{ name: 'slow' }], criteria: [], kernels: [] };
  installPlugins({ plugins: [{ additions }], sleep: () => Promise.resolve() });
  const pilot = { time: 0, think: vi.fn(() => new Promise((resolve) => (pilot.finish = resolve))) };
  const member = { vehicle: { strategy: { name: 'slow' } }, state: {} };
  return Object.assign(pilot, { decide: withoutWaitingForPlugins(member, () => pilot.time, pilot.think) });
}

const settled = () => new Promise((resolve) => setImmediate(resolve));

it('hands over a slow decision once, in a later call', async () => {
  const pilot = slowPilot();
  expect([await pilot.decide(), await pilot.decide()]).toEqual([undefined, undefined]);
  expect(pilot.think).toHaveBeenCalledOnce();
  pilot.finish('plan');
  await settled();
  expect([await pilot.decide(), await pilot.decide()]).toEqual(['plan', undefined]);
});

it('drops a decision that nobody came for', async () => {
  const pilot = slowPilot();
  await pilot.decide();
  pilot.finish('old plan');
  await settled();
  pilot.time = 60;
  expect(await pilot.decide()).toBeUndefined();
  expect(pilot.think).toHaveBeenCalledTimes(2);
});
