import { expect, it } from 'vitest';
import { QUANTITIES } from '#lib/data/quantities';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';

// Exports run in a thread that loads its own table, so lib/data/quantities.test.ts has those.
it('one more row of the table is flagged and mapped by the services', async () => {
  QUANTITIES.push({ name: 'nitrate', unit: 'µmol/l', limits: { grossRange: { fail: [0, 500] } } });
  const server = await inProcess(fjord({ fields: { nitrate: fjord().fields.salinity } }));
  const items = [20, 900].map((nitrate, k) => ({
    ...{ id: `r${k}`, platform: 'winch', time: `2026-05-27T08:0${k}:00Z` },
    ...{ ...at(100 + 200 * k, 100), depth: 0, values: { nitrate } },
  }));
  await server.api.post('campaigns/fjord/observations', { items });

  const stored = await server.api.list('campaigns/fjord/observations');
  expect(stored.map(({ flags }) => flags.nitrate)).toEqual([1, 4]);
  const map = () => server.api.get('campaigns/fjord/fields/nitrate');
  await expect.poll(async () => Math.min(...(await map()).nodes.mean)).toBeLessThan(22);
  const { unit, nodes } = await map();
  expect([unit, Math.max(...nodes.mean) < 40]).toEqual(['µmol/l', true]);
});
