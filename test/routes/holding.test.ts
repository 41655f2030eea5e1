// One campaign at a time holds a vehicle.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it } from 'vitest';
import { DEGREE } from '#lib/core/numerics/scalar';
import { decodeFrame, encodeFrame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { message } from '#lib/protocols/imc/message';
import { afterFile } from '#test/after-file';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';

const host = '127.0.0.1';

/** A vehicle that says where it is, and notes who calls and what they say. */
async function dune() {
  const vehicle = { sockets: new Set(), most: 0, calls: 0, heard: [] };
  const server = createServer((socket) => {
    vehicle.calls++;
    vehicle.most = Math.max(vehicle.most, vehicle.sockets.add(socket).size);
    const { lat, lon } = at(100, 100);
    const state = message('EstimatedState', { lat: lat * DEGREE, lon: lon * DEGREE, depth: 0 });
    const header = { sync: 0xfe54, littleEndian: true, src: 30, srcEntity: 1, dst: 0xffff, dstEntity: 255 };
    const timer = setInterval(
      () => socket.write(encodeFrame({ ...header, time: Date.now() / 1000 }, state)),
      200,
    );
    const reader = new FrameReader();
    socket
      .on('error', () => undefined)
      .on('close', () => (clearInterval(timer), vehicle.sockets.delete(socket)))
      .on('data', (bytes) =>
        vehicle.heard.push(...reader.push(bytes).map((frame) => decodeFrame(frame)?.type)),
      );
  }).listen(0, host);
  await once(server, 'listening');
  afterFile(() => void server.close());
  return Object.assign(vehicle, { link: { type: 'imc-tcp', host, port: server.address().port } });
}

const documentOf = (name, link, vehicle = 'v') =>
  fjord({ name, vehicle: { name: vehicle, link, control: 'manual' } });
const { api, database, withGateway } = await inProcess(fjord({ vehicles: [] }));
await withGateway();
const view = (campaign, vehicle = 'v') => api.get(`campaigns/${campaign}/vehicles/${vehicle}`);
const order = (campaign, type, rest) =>
  api.post(`campaigns/${campaign}/commands`, { vehicle: 'v', type, ...rest });
const heldAlarms = async (campaign) =>
  (await api.list(`campaigns/${campaign}/alarms`)).filter(
    ({ kind, clearedAt }) => kind === 'held' && !clearedAt,
  );

it('a copy of a campaign does not dial its vehicle, and an abort given in either stays latched across a handover', async () => {
  const vehicle = await dune();
  await api.post('campaigns', documentOf('first', vehicle.link));
  await expect.poll(async () => (await view('first')).position).not.toBeNull();
  expect(
    (await api.post('campaigns', documentOf('copy', { ...vehicle.link, host: 'localhost' }))).status,
  ).toBe(201);
  expect(await view('copy')).toMatchObject({ held: false, holder: { campaign: 'first', vehicle: 'v' } });
  await expect.poll(() => heldAlarms('copy')).toMatchObject([{ message: expect.stringContaining('first') }]);
  expect(await order('copy', 'goto', at(150, 100))).toMatchObject({
    status: 409,
    body: { detail: expect.stringContaining('held by the campaign first') },
  });

  expect((await order('copy', 'abort')).status).toBe(201);
  await expect.poll(() => vehicle.heard).toContain('Abort');
  expect(await view('first')).toMatchObject({ aborted: true });
  expect(vehicle.calls).toBe(1);

  expect((await api.post('campaigns/copy/vehicles/v/take')).body).toMatchObject({
    held: true,
    aborted: true,
  });
  expect(await view('first')).toMatchObject({ held: false, holder: { campaign: 'copy' }, aborted: false });
  await expect.poll(async () => (await view('copy')).position).not.toBeNull();
  await expect.poll(() => [vehicle.calls, vehicle.sockets.size]).toEqual([2, 1]);
  for (const campaign of ['first', 'copy'])
    expect((await order(campaign, 'goto', at(150, 100))).status).toBe(409);
  await expect.poll(() => heldAlarms('copy')).toEqual([]);
});

it('a vehicle under way is handed over only by force, and a change of settings leaves its link up', async () => {
  const vehicle = await dune();
  for (const name of ['busy', 'eager']) await api.post('campaigns', documentOf(name, vehicle.link));
  await expect.poll(async () => (await view('busy')).position).not.toBeNull();
  const { id } = (await order('busy', 'goto', at(150, 100))).body;
  await expect.poll(() => vehicle.heard).toContain('PlanControl');
  expect((await api.request('PATCH', 'campaigns/busy', { alarms: { battery: 33 } })).status).toBe(200);
  expect(await api.post('campaigns/eager/vehicles/v/take')).toMatchObject({
    status: 409,
    body: { detail: expect.stringContaining('under way') },
  });
  expect(vehicle.calls).toBe(1);
  expect((await api.post('campaigns/eager/vehicles/v/take?force=true')).status).toBe(200);
  expect(await api.get(`campaigns/busy/commands/${id}`)).toMatchObject({ stage: 'cancelled' });
});

it('a finished campaign lets go, and its abort waits for the next, even once it has been deleted', async () => {
  const vehicle = await dune();
  await api.post('campaigns', documentOf('done', vehicle.link));
  await expect.poll(() => vehicle.sockets.size).toBe(1);
  await api.post('campaigns/done/finish');
  await expect.poll(() => vehicle.sockets.size).toBe(0);
  expect((await order('done', 'abort')).status).toBe(201);
  await expect.poll(() => vehicle.heard).toContain('Abort');

  await api.post('campaigns', documentOf('next', vehicle.link, 'renamed'));
  expect(await view('next', 'renamed')).toMatchObject({ held: true, aborted: true });
  expect((await api.request('DELETE', 'campaigns/done?confirm=done')).status).toBe(204);
  expect(await view('next', 'renamed')).toMatchObject({ held: true, aborted: true });
  await api.post('campaigns/next/finish');
  expect((await api.request('DELETE', 'campaigns/next?confirm=next')).status).toBe(204);
  await api.post('campaigns', documentOf('last', vehicle.link));
  expect(await view('last')).toMatchObject({ held: true, aborted: true });
});

it('of two controls that race for a vehicle, one gets it', async () => {
  const other = (await inProcess(fjord({ name: 'other', vehicles: [] }), { databaseUrl: database.url })).api;
  const { link } = await dune();
  const sides = [api, other].map((client, k) => ({ client, name: `side-${k}` }));
  const holders = async () => {
    const views = await Promise.all(
      sides.map(({ client, name }) => client.get(`campaigns/${name}/vehicles/v`)),
    );
    return views.filter(({ held }) => held).length;
  };
  await Promise.all(sides.map(({ client, name }) => client.post('campaigns', documentOf(name, link))));
  expect(await holders()).toBe(1);
  for (let round = 0; round < 5; round++) {
    const answers = await Promise.all(
      sides.map(({ client, name }) => client.post(`campaigns/${name}/vehicles/v/take`)),
    );
    expect(answers.filter(({ status }) => status >= 500)).toEqual([]);
    expect(await holders()).toBe(1);
  }
});
