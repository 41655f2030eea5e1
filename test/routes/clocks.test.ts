import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it } from 'vitest';
import { DEGREE } from '#lib/core/numerics/scalar';
import { encodeFrame } from '#lib/protocols/imc/frame';
import { message } from '#lib/protocols/imc/message';
import { afterFile } from '#test/after-file';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';

const [CAMPAIGN, HOUR] = ['campaigns/fjord', 3600];
const now = () => Date.now() / 1000;
const iso = (time) => new Date(1000 * time).toISOString();
const seconds = (text) => Date.parse(text) / 1000;

const vehicle = { ahead: 3 * HOUR, north: 100 };
const server = createServer((socket) => {
  const timer = setInterval(() => {
    const { lat, lon } = at(100, vehicle.north);
    const header = {
      sync: 0xfe54,
      littleEndian: true,
      src: 30,
      srcEntity: 1,
      dst: 0xffff,
      dstEntity: 255,
      time: now() + vehicle.ahead,
    };
    socket.write(
      encodeFrame(header, message('EstimatedState', { lat: lat * DEGREE, lon: lon * DEGREE, depth: 0.5 })),
    );
    socket.write(encodeFrame(header, message('Salinity', { value: 25 })));
  }, 200);
  socket
    .on('error', () => undefined)
    .on('close', () => clearInterval(timer))
    .resume();
}).listen(0, '127.0.0.1');
await once(server, 'listening');
afterFile(() => void server.close());

const document = fjord({
  vehicle: { link: { type: 'imc-tcp', host: '127.0.0.1', port: server.address().port }, control: 'manual' },
  field: { prior: 30, covariance: { sd: 1.5, range: { lateral: 300, depth: 4, time: HOUR } } },
});
const { api, withGateway } = await inProcess(document);
await withGateway();
const record = () => api.get(`${CAMPAIGN}/vehicles/auv-1`);
const readingsOf = async (platform) => (await api.get(`${CAMPAIGN}/observations?platform=${platform}`)).items;
const alarms = async () => (await api.get(`${CAMPAIGN}/alarms`)).items.filter(({ kind }) => kind === 'clock');

it('a clock that is hours ahead raises an alarm, and what it stamps is stored at the right time with its stamp', async () => {
  await expect
    .poll(alarms)
    .toMatchObject([{ message: expect.stringContaining('3.0 h ahead'), clearedAt: null }]);
  await expect.poll(() => readingsOf('auv-1')).not.toEqual([]);
  const { position, clock } = await record();
  const [fix] = (await api.get(`${CAMPAIGN}/vehicles/auv-1/track`)).items;
  expect(Math.abs(clock.ahead - 3 * HOUR)).toBeLessThan(30);
  for (const { time, stamp } of [position, fix, ...(await readingsOf('auv-1'))])
    expect(seconds(time) - stamp).toBeCloseTo(clock.correction, 2);

  // As `import` sends a reading of the vehicle's log.
  const stamp = fix.stamp - 100;
  const logged = {
    id: 'log/1',
    platform: 'auv-1',
    time: iso(stamp),
    stamp,
    ...at(100, 50),
    values: { salinity: 25 },
  };
  await api.post(`${CAMPAIGN}/observations`, { items: [logged] });
  const stored = (await readingsOf('auv-1')).find(({ id }) => id === 'log/1');
  expect([seconds(stored.time), stored.stamp, stored.findings]).toEqual([
    expect.closeTo(seconds(fix.time) - 100, 2),
    stamp,
    [],
  ]);
});

it('once it is put right the place follows, and the alarm clears', async () => {
  Object.assign(vehicle, { ahead: 0, north: 400 });
  await expect.poll(async () => (await record()).position.lat).toBeCloseTo(at(100, 400).lat, 6);
  await expect.poll(alarms).toMatchObject([{ clearedAt: expect.any(String) }]);
  expect((await record()).position.stamp).toBeUndefined();
});

it('a posted reading from the future is kept and flagged, and the map stays', async () => {
  const values = { salinity: 30, temperature: 8 };
  const items = [
    { id: 'late', platform: 'ship', time: iso(now() + 48 * HOUR), ...at(500, 500), depth: 0.5, values },
  ];
  await api.post(`${CAMPAIGN}/observations`, { items });
  const [stored] = await readingsOf('ship');
  expect([stored.time, stored.flags]).toEqual([items[0].time, { salinity: 4, temperature: 3 }]);
  const { seq } = await api.get(CAMPAIGN);
  await expect
    .poll(async () => (await api.get(`${CAMPAIGN}/fields/salinity`)).seq)
    .toBeGreaterThanOrEqual(seq);
  expect(Math.min(...(await api.get(`${CAMPAIGN}/fields/salinity`)).nodes.mean)).toBeLessThan(26);
});
