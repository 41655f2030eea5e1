import { expect, it } from 'vitest';
import { connectClient } from '#services/control/store/database/database';
import { at, box, fjord } from '#test/campaigns';
import { coast } from '../support/coast.js';
import { inProcess } from '#test/control';
import { httpVehicle, iso } from '#test/http-vehicle';

const platform = { name: 'v', kind: 'asv', link: { type: 'http' }, control: 'manual' };
const { api, database, services, withGateway } = await inProcess(fjord({ vehicle: platform }), {
  hasThreads: true,
});
const links = await withGateway();
const vehicle = await httpVehicle(api, links, 'fjord', 'v');
const order = (campaign, type, rest) =>
  api.post(`campaigns/${campaign}/commands`, { vehicle: 'v', type, ...rest });

it('commands are served while heavy jobs are held open', async () => {
  // A draft waits for the table of uploads, in its office's thread, and a dry run never lets go of its own.
  const holder = await connectClient(database.url);
  await holder.query('BEGIN; LOCK uploads');
  const ended = [];
  const draft = api
    .post('drafts/check', fjord({ area: { boundary: { file: 'held.csv' } } }))
    .finally(() => ended.push('draft'));
  let letGo;
  const trial = services.chartroom.workshop.run(
    { owner: 'fjord/trial', seconds: 600 },
    () => new Promise((resolve) => (letGo = resolve)),
  );
  await vehicle.arrive(100, 100);
  const check = api
    .post('campaigns/fjord/commands/check', { vehicle: 'v', type: 'home' })
    .finally(() => ended.push('check'));
  await expect
    .poll(async () => (await holder.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount)
    .toBe(1);

  for (const [type, rest] of [['goto', at(200, 100)], ['stop']]) {
    const { body } = await order('fjord', type, rest);
    expect(await vehicle.collect()).toMatchObject({ id: body.id, type });
  }
  expect(ended).toEqual([]);
  await holder.end();
  letGo();
  await trial;
  expect([(await draft).body.problem, (await check).body.safe]).toEqual([
    expect.stringContaining('held.csv'),
    true,
  ]);
});

it('a large campaign is commanded from its outline, and its map and its readings go by the office', async () => {
  const boundary = coast(2000).map(({ east, north }) => at(east, north));
  const large = fjord({
    name: 'coast',
    area: { boundary, keepOut: [box(100, 4000, 200, 4100)], spacing: 200, depths: [0] },
    vehicle: { ...platform, start: at(6000, 700), budget: { distance: 20_000 } },
    field: { prior: 30 },
  });
  expect((await api.post('campaigns', large)).status).toBe(201);
  const boat = await httpVehicle(api, links, 'coast', 'v');
  await boat.arrive(2000, 700);
  expect((await order('coast', 'goto', at(6000, 700))).body.detail).toContain('passes outside the area');
  const { body } = await order('coast', 'home');
  expect(body.waypoints.length).toBeGreaterThan(2);
  expect(await boat.collect()).toMatchObject({ id: body.id });

  const items = Array.from({ length: 4500 }, (_, k) => ({
    id: `r${k % 4400}`,
    platform: 'ship',
    time: iso(k - 5000),
    ...at(1000 + (k % 4400), 4500),
    values: { salinity: 25 + (k % 4400) / 4400 },
  }));
  expect((await api.post('campaigns/coast/observations', { items })).body).toEqual({
    stored: 4400,
    duplicates: 100,
  });
  expect(Math.min(...(await api.get('campaigns/coast/fields/salinity')).nodes.mean)).toBeLessThan(26);
  expect((await api.get('campaigns/coast/observations?limit=5000')).items).toHaveLength(4400);
  expect(
    (await api.request('PATCH', 'campaigns/coast', { thresholds: { salinity: 27 } })).body.fields,
  ).toMatchObject([{ threshold: 27 }]);
  expect(services.journal.lastKnown('coast').campaign.chart.lattice.laid).toBeUndefined();
});
