import { describe, expect, it } from 'vitest';
import { decodePayload } from '#lib/protocols/iridium/sbd-payload';
import { DuneModem } from '#lib/simulation/vehicles/dune-modem';
import { SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';
import { freePort } from '#runtime/system/ports';
import { at, fjord, open } from '#test/campaigns';
import { mockDirectIp, mockRockblock } from '#test/mock-iridium';
import { up, writeCampaign } from '#test/processes';

const providers = { rockblock: await mockRockblock(), directip: await mockDirectIp() };
const ports = { rockblock: await freePort(), directip: await freePort() };
const IMEIS = { rockblock: '000000000000011', directip: '000000000000012' };
const document = fjord({
  vehicles: Object.entries(IMEIS).map(([name, imei]) => ({
    ...fjord().vehicles[0],
    name,
    control: 'manual',
    link: { type: 'iridium', imei, imcId: 30, provider: name },
  })),
});
const env = {
  HALOCLINE_LINK_PORT: ports.rockblock,
  HALOCLINE_ROCKBLOCK_SECRET: 'hook-secret',
  HALOCLINE_ROCKBLOCK_URL: `http://127.0.0.1:${providers.rockblock.port}/MT`,
  HALOCLINE_ROCKBLOCK_USERNAME: 'skipper',
  HALOCLINE_ROCKBLOCK_PASSWORD: 'p&ss word',
  HALOCLINE_DIRECTIP_PORT: ports.directip,
  HALOCLINE_DIRECTIP_SEND: `127.0.0.1:${providers.directip.port}`,
};
const campaign = await open(document);
const start = async (data) => {
  const run = await up([writeCampaign(document)], { env, data });
  await run.prints(/Vehicles report to/);
  return run;
};
let shore = await start();
const now = () => Math.ceil(Date.now() / 1000);
const order = async (vehicle, body) =>
  (await shore.api.post('campaigns/fjord/commands', { vehicle, ...body })).body.id;
const command = (id) => shore.api.get(`campaigns/fjord/commands/${id}`);
const reaches = (id, stage) => expect.poll(async () => (await command(id)).stage).toBe(stage);

describe.each(Object.keys(IMEIS))('by %s', (name) => {
  const [provider, port, imei] = [providers[name], ports[name], IMEIS[name]];
  const vehicle = () => shore.api.get(`campaigns/fjord/vehicles/${name}`);
  const dune = new SimulatedDune(campaign, campaign.vehicles[0], 30, now());
  const [outbox, history] = [[], []];
  const modem = new DuneModem(dune, {
    now,
    fetch: () => provider.mailbox.splice(0),
    transmit: (payload) => outbox.push(payload),
  });
  async function sail(seconds) {
    for (let step = 0; step < 2 * seconds; step++) {
      dune.step();
      modem.step();
    }
    for (const payload of outbox.splice(0)) {
      history.push({ imei, momsn: history.length, time: now(), payload });
      expect(await provider.deliver(port, history.at(-1))).toBe(200);
    }
  }

  it('a plan goes out in fragments, and only the next reports move it on', async () => {
    await sail(1);
    await expect.poll(async () => (await vehicle()).position?.lat).toBeCloseTo(at(100, 100).lat, 4);
    const id = await order(name, {
      type: 'path',
      waypoints: [at(100, 200), at(100, 300), at(100, 400), at(200, 500)].map((point) => ({
        ...point,
        depth: 2,
      })),
    });
    await expect.poll(() => provider.sent.map(({ flush }) => flush)).toEqual([true, false, false]);
    await reaches(id, 'sent');
    await sail(600);
    await reaches(id, 'done');
    expect((await vehicle()).budget.used).toBeGreaterThan(400);
  });

  it('a repeated or late report is counted once, and does not move the vehicle back', async () => {
    const before = await vehicle();
    await provider.deliver(port, history[0]);
    await provider.deliver(port, {
      ...history[0],
      momsn: 900,
      payload: Buffer.from('ff00fe01fd02fc03', 'hex'),
    });
    await expect.poll(async () => (await vehicle()).undecoded).toBe(1);
    expect(await vehicle()).toMatchObject({
      position: before.position,
      satellite: { used: before.satellite.used + 8 },
    });
    expect((await shore.api.list(`campaigns/fjord/vehicles/${name}/messages`)).at(-1)).toMatchObject({
      hex: 'ff00fe01fd02fc03',
      undecoded: true,
    });
  });

  it('an abort takes the place of a waiting plan', async () => {
    await reaches(await order(name, { type: 'goto', ...at(100, 500) }), 'sent');
    const id = await order(name, { type: 'abort' });
    await expect
      .poll(() => provider.mailbox.map(decodePayload))
      .toMatchObject([{ kind: 'command', text: 'abort', destination: 30 }]);
    await sail(130);
    await reaches(id, 'done');
    await shore.api.request('PATCH', `campaigns/fjord/vehicles/${name}`, { aborted: false });
  });
});

it('the webhook refuses a wrong secret and an unknown modem', async () => {
  const message = { imei: IMEIS.rockblock, momsn: 1, time: now(), payload: [] };
  expect(await providers.rockblock.deliver(ports.rockblock, message, 'guess')).toBe(401);
  expect(await providers.rockblock.deliver(ports.rockblock, { ...message, imei: '000000000000099' })).toBe(
    403,
  );
});

it("a provider's refusal fails the command, in the provider's words", async () => {
  providers.rockblock.hasCredit = false;
  const id = await order('rockblock', { type: 'goto', ...at(100, 550) });
  await reaches(id, 'failed');
  expect((await command(id)).history.at(-1).reason).toContain('insufficient credit');
  providers.rockblock.hasCredit = true;
});

it('what was answered with 200 survives kill -9, and a waiting command is not sent again', async () => {
  const { rockblock } = providers;
  const count = rockblock.sent.length;
  await order('rockblock', { type: 'hold' });
  await expect.poll(() => rockblock.sent.length).toBe(count + 1);
  await rockblock.deliver(ports.rockblock, {
    imei: IMEIS.rockblock,
    momsn: 901,
    time: now(),
    payload: Buffer.from('last words'),
  });
  await shore.stop('SIGKILL');
  shore = await start(shore.data);
  await expect
    .poll(async () =>
      (await shore.api.list('campaigns/fjord/vehicles/rockblock/messages')).map(({ summary }) => summary),
    )
    .toContain('last words');
  await order('rockblock', { type: 'stop' });
  await expect
    .poll(() => rockblock.sent.slice(count).map(({ payload }) => decodePayload(payload).message.fields.op))
    .toEqual([0, 1]);
});
