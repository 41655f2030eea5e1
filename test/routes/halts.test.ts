import { expect, it } from 'vitest';
import { connectClient } from '#services/control/store/database/database';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { httpVehicle, iso } from '#test/http-vehicle';

const vehicles = ['a', 'b', 'c'].map((name) => ({
  ...fjord().vehicles[0],
  name,
  link: { type: 'http' },
  control: 'manual',
}));
const { api, as, database, fetch, services, url, withGateway } = await inProcess(fjord({ vehicles }));
const links = await withGateway({ HALOCLINE_SPOOL_BYTES: '65536' });
const [a, b, c] = await Promise.all(vehicles.map(({ name }) => httpVehicle(api, links, 'fjord', name)));
const COMMANDS = 'campaigns/fjord/commands';
const readiness = async () => (await (await fetch(`${url}/readyz`)).json()).detail;

/** Readings until the spool has room for no more, and the gateway refuses them. */
async function fillSpool(vehicle) {
  let count = 0;
  const batch = () =>
    Array.from({ length: 200 }, () => ({
      id: `${count++}`,
      time: iso(),
      ...at(100, 100),
      values: { salinity: 30 },
    }));
  await expect.poll(async () => (await vehicle.report({ observations: batch() })).status).toBe(503);
}

it('an abort passes a write that holds the campaign, and is journalled once', async () => {
  const holder = await connectClient(database.url);
  await holder.query("BEGIN; SELECT FROM campaigns WHERE name = 'fjord' FOR UPDATE");
  const { status, body } = await api.post(COMMANDS, { vehicle: 'a', type: 'abort' });
  expect(status).toBe(201);
  expect(await a.collect()).toMatchObject({ id: body.id, type: 'abort' });
  await a.report({ commands: [{ id: body.id, stage: 'done' }] });
  await holder.end();
  await expect.poll(() => api.list(COMMANDS)).toMatchObject([{ id: body.id, stage: 'done' }]);
  expect(await a.view()).toMatchObject({ aborted: true });
});

it('a filling disk raises an alarm, and fails /readyz until it has room again', async () => {
  const tell = (trouble) =>
    services.bus.announce({
      campaign: '',
      head: 0,
      events: [],
      settled: [],
      storage: { holder: 'g', trouble, kind: '', campaign: '' },
    });
  tell('The disk has 40 MiB left.');
  await expect
    .poll(() => api.list('campaigns/fjord/alarms'))
    .toMatchObject([{ kind: 'storage', severity: 'critical' }]);
  expect(await readiness()).toContain('40 MiB');
  tell('');
  await expect.poll(readiness).toBeUndefined();
});

it('a stop and an abort reach vehicles with the database down and the spool full', async () => {
  const tokenOf = async (name, role) => (await api.post('tokens', { name, role })).body.token;
  const [operator, viewer, revoked] = [
    await tokenOf('op', 'operator'),
    await tokenOf('eye', 'viewer'),
    await tokenOf('gone', 'operator'),
  ].map(as);
  await api.request('DELETE', 'tokens/gone');
  await database.stop();
  await fillSpool(b);
  await expect.poll(readiness).toMatch(/spool has used \d+%/);

  expect((await viewer.post(COMMANDS, { vehicle: 'b', type: 'abort' })).status).toBe(403);
  expect((await revoked.post(COMMANDS, { vehicle: 'b', type: 'abort' })).status).toBe(503);
  expect((await operator.post(COMMANDS, { vehicle: 'b', type: 'hold' })).status).toBe(503);
  expect((await operator.post(COMMANDS, { vehicle: 'b', type: 'stop' })).status).toBe(201);
  expect(await b.collect()).toMatchObject({ type: 'stop' });
  expect((await b.report()).status).toBe(503);

  expect((await operator.post('campaigns/fjord/abort')).body.items).toHaveLength(3);
  for (const vehicle of [b, c]) expect(await vehicle.collect()).toMatchObject({ type: 'abort' });
});
