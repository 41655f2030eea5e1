import { beforeAll, describe, expect, it, vi } from 'vitest';
import { NotSent } from '#lib/links/link';
import { decodePayload } from '#lib/protocols/iridium/sbd-payload';
import { DuneModem } from '#lib/simulation/vehicles/dune-modem';
import { SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';
import { freePort } from '#runtime/system/ports';
import { carrierFor } from '#services/gateway/satellite/carriers';
import { at, fjord, open } from '#test/campaigns';
import { inProcess } from '#test/control';
import { mockCloudloop, mockDirectIp, mockRockblock } from '#test/mock-iridium';

const [imt, sbd, directIp, rockblock] = await Promise.all([
  mockCloudloop('imt'),
  mockCloudloop('sbd'),
  mockDirectIp(),
  mockRockblock(),
]);
const [IMEI, STRANGE] = ['000000000000021', '000000000000022'];
const vehicle = (name, link) => ({
  ...fjord().vehicles[0],
  name,
  control: 'manual',
  link: { type: 'iridium', imcId: 30, ...link },
});
const document = fjord({
  vehicles: [vehicle('a', { imei: IMEI, provider: 'cloudloop-imt', thing: 'ThingA' })],
});
const { api, withGateway, logged, services } = await inProcess(document);
const directIpPort = await freePort();
const cloudloopAt = ({ port }, token = 'cloud-token') => ({
  HALOCLINE_CLOUDLOOP_URL: `http://127.0.0.1:${port}/`,
  HALOCLINE_CLOUDLOOP_TOKEN: token,
});
const links = await withGateway({
  HALOCLINE_ROCKBLOCK_SECRET: 'hook-secret',
  HALOCLINE_DIRECTIP_PORT: directIpPort,
  ...cloudloopAt(imt),
});
const { port } = new URL(links);
beforeAll(() => vi.waitUntil(() => logged.join().includes('Vehicles report to'), 90_000));

const now = () => Math.ceil(Date.now() / 1000);
const message = (momsn, text, imei = IMEI) => ({ imei, momsn, time: now(), payload: Buffer.from(text) });
const summaries = async (name) =>
  (await api.list(`campaigns/fjord/vehicles/${name}/messages`)).map(({ summary }) => summary);
const trouble = () => services.troubles.describe('satellite', 'fjord');

describe('Cloudloop', () => {
  it('commands a RockBLOCK 9704, which reports in Lingo', async () => {
    const campaign = await open(document);
    const dune = new SimulatedDune(campaign, campaign.vehicles[0], 30, now());
    const outbox = [];
    const modem = new DuneModem(dune, {
      now,
      fetch: () => imt.mailbox.splice(0),
      transmit: (payload) => outbox.push(payload),
    });
    let momsn = 0;
    const sail = async (seconds) => {
      for (let step = 0; step < 2 * seconds; step++) [dune, modem].forEach((part) => part.step());
      for (const payload of outbox.splice(0))
        expect(await imt.deliver(port, { imei: IMEI, momsn: momsn++, time: now(), payload })).toBe(200);
    };
    await sail(1);
    await expect
      .poll(async () => (await api.get('campaigns/fjord/vehicles/a')).position?.lat)
      .toBeCloseTo(at(100, 100).lat, 4);
    const { id } = (
      await api.post('campaigns/fjord/commands', { vehicle: 'a', type: 'goto', ...at(100, 400) })
    ).body;
    const stage = async () => (await api.get(`campaigns/fjord/commands/${id}`)).stage;
    await expect.poll(async () => (await summaries('a')).join()).toMatch(/: goto(?! \(1 of)/);
    expect(imt.sent[0]).toMatchObject({ thing: 'ThingA', topic: 'IMT_TOPIC_RAW' });
    await sail(500);
    await expect.poll(stage).toBe('done');
    await api.post('campaigns/fjord/commands', { vehicle: 'a', type: 'abort' });
    await expect.poll(() => imt.mailbox.map(decodePayload)).toMatchObject([{ text: 'abort' }]);
  });

  it('sends short-burst data as hex, and takes a failure that comes with HTTP 200 for one', async () => {
    const send = (token) =>
      carrierFor({ provider: 'cloudloop-sbd', thing: 'ThingB' }, cloudloopAt(sbd, token))(
        IMEI,
        Buffer.of(251, 255),
        false,
      );
    await send();
    expect(sbd.sent).toEqual([{ thing: 'ThingB', payload: Buffer.of(251, 255) }]);
    await expect(send('wrong')).rejects.toThrow(
      new NotSent('Cloudloop answered "DispatcherAuthenticationException".'),
    );
  });

  it('stores a message once, though it comes twice, or in the older form too', async () => {
    const [first, second] = [message(500, 'by SBD'), message(501, 'by IMT')];
    for (const [provider, each] of [
      [sbd, first],
      [rockblock, first],
      [imt, second],
      [imt, second],
      [imt, message(502, 'last')],
    ])
      expect(await provider.deliver(port, each)).toBe(200);
    await expect.poll(async () => (await summaries('a')).slice(-3)).toEqual(['by SBD', 'by IMT', 'last']);
  });

  it('needs the thing', async () => {
    const lacking = fjord({
      name: 'x',
      vehicles: [vehicle('x', { imei: STRANGE, provider: 'cloudloop-sbd' })],
    });
    expect((await api.post('campaigns', lacking)).body.detail).toMatch(/thing: is needed with Cloudloop/);
  });
});

it("a refused delivery is logged and raises the alarm, but a stranger's call is only logged", async () => {
  expect(await sbd.deliver(port, message(600, 'x', '000000000000099'), 'guess')).toBe(401);
  expect(logged.at(-1)).toMatch(/"level":40.*refused with 401/);
  expect(await sbd.deliver(port, message(601, 'x'), 'mistyped')).toBe(401);
  const broken = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"identity":' };
  expect((await fetch(`${links}/rockblock?secret=hook-secret`, broken)).status).toBe(400);
  await expect.poll(trouble).toMatch(/Ground Control was refused with 400.*021 was refused with 401/);
  expect(trouble() + logged.join()).not.toMatch(/mistyped|hook-secret/);
  expect(trouble()).not.toContain('099');
  await expect
    .poll(async () => (await api.list('campaigns/fjord/alarms')).map(({ kind }) => kind))
    .toContain('satellite');
  await sbd.deliver(port, message(601, 'x'));
  await expect.poll(trouble).toBe('');
});

it("DirectIP confirms an unknown modem's message, and stores it once a vehicle has that modem", async () => {
  expect(await directIp.deliver(directIpPort, message(1, 'early words', STRANGE))).toBe(200);
  await expect.poll(trouble).toMatch(/kept aside.*No vehicle has the IMEI 000000000000022/);
  const vehicles = [...document.vehicles, vehicle('b', { imei: STRANGE })];
  expect((await api.request('PUT', 'campaigns/fjord', { ...document, vehicles })).status).toBe(200);
  await expect.poll(() => summaries('b')).toEqual(['early words']);
  await expect.poll(trouble).toBe('');
});
