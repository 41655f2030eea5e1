import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadState, timeOf } from '#services/simulator/saved-state';
import { at, fjord, open } from '#test/campaigns';
import { scratch } from '#test/processes';
import { quietLog } from '#test/quiet-log';
import { rehearsal } from './rehearsal.js';

it("a rehearsal's vehicles share one clock, across a restart and with one that is added later", async () => {
  const common = { speed: 1.5, budget: { distance: 2000 } };
  const vehicles = [
    { ...common, name: 'auv', start: at(100, 100) },
    { ...common, name: 'boat', start: at(500, 100), kind: 'asv', link: { type: 'mavlink', host: 'boat' } },
    { ...common, name: 'later', start: at(100, 500) },
  ];
  const campaign = await open(fjord({ vehicles, simulation: { truth: { salinity: 30 } } }));
  const directory = scratch();
  const clockOf = async ({ name }) => {
    const state = await loadState(join(directory, 'simulator', 'fjord', name, 'vehicle.json'));
    return state ? timeOf(state) : 0;
  };
  /** Starts each vehicle once the one before it has run for a while. Gives their clocks as they stop. */
  async function run(count, from) {
    const [rehearse, running] = [rehearsal(directory, () => 200, quietLog), []];
    for (const [k, vehicle] of campaign.vehicles.slice(0, count).entries()) {
      running.push(await rehearse(campaign, vehicle, {}));
      await expect.poll(() => clockOf(vehicle)).toBeGreaterThan(from + 300 * (k + 1));
    }
    await Promise.all(running.map((each) => each.close()));
    return Promise.all(campaign.vehicles.slice(0, count).map(clockOf));
  }
  const spread = (times) => Math.max(...times) - Math.min(...times);
  // They are a tick apart at most, and a tick makes up for a quarter of a second at most.
  const first = await run(2, Date.now() / 1000);
  expect(spread(first)).toBeLessThanOrEqual(100);
  expect(spread(await run(3, first[0]))).toBeLessThanOrEqual(100);
});
