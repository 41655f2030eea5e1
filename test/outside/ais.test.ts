import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it } from 'vitest';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { ShipMotion } from '#lib/fleet/ship-motion';
import { shipZones } from '#lib/fleet/steering/outset';
import { freePort } from '#runtime/system/ports';
import { AisFeed } from '#services/gateway/ais-feed';
import { aisSentence } from '#test/ais';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { afterFile } from '#test/processes';

const ferry = { mmsi: 257_000_001, ...at(100, 100), knots: 15, course: 360 };

it('a feed that falls silent is dialled again and raises the alarm, until it speaks', async () => {
  const calls = [];
  const server = createServer((socket) => calls.push(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => void server.close());
  const ais = { transport: 'tcp', port: server.address().port, silence: 2 };
  const { api, withGateway, logged, services } = await inProcess(fjord({ vehicles: [], fleet: { ais } }));
  await withGateway();
  await expect
    .poll(() => api.list('campaigns/fjord/alarms'))
    .toMatchObject([
      { kind: 'ais', severity: 'critical', message: expect.stringMatching(/silent for over 2 s/) },
    ]);
  expect(logged.join()).toContain('ships are not being avoided');
  await expect.poll(() => calls.length).toBeGreaterThan(1);

  const own = `${aisSentence({ ...ferry, type: 19, talker: 'AIVDO' })}\r\n`;
  const talking = setInterval(() => calls.at(-1).write(own), 200);
  afterFile(() => clearInterval(talking));
  await expect
    .poll(() => api.list('campaigns/fjord/traffic'))
    .toMatchObject([{ mmsi: ferry.mmsi, speed: expect.closeTo(7.717, 3), isCourseUnknown: true }]);
  await expect.poll(() => services.troubles.conditions('fjord')).toEqual([]);
});

it('a receiver that refuses the call is reported, though silence is allowed', async () => {
  let time = 0;
  const settings = { transport: 'tcp', host: '127.0.0.1', port: await freePort(), silence: 0 };
  const feed = new AisFeed(settings, () => time, undefined);
  expect(feed.whyDown()).toBeUndefined();
  await expect.poll(() => ((time += 5), feed.whyDown())).toMatch(/connection refused/);
  feed.close();
});

it('a ship with no course is kept clear of on every side, until its heading or its track gives one', () => {
  const frame = new LocalFrame(at(0, 0));
  const campaign = { frame, settings: { fleet: { ais: { clearance: 200, lookAhead: 300 } } } };
  const motion = new ShipMotion();
  const zone = (time, east, more) => {
    const ship = motion.sight({ mmsi: 1, ...frame.toLatLon({ east, north: 0 }), speed: 8, ...more }, time);
    return shipZones({ campaign, ships: new Map([[1, ship]]) }, time)[0];
  };
  const near = (east, north) => ({ east: expect.closeTo(east, -1), north: expect.closeTo(north, -1) });
  expect(zone(0, 0)).toMatchObject({ to: near(0, 0), radius: 2600 });
  expect(zone(1, 8, { heading: 180 })).toMatchObject({ to: near(8, -2400), radius: 200 });
  expect(zone(10, 80)).toMatchObject({ to: near(2480, 0), radius: 200 });
  expect(zone(20, 130, { speed: undefined })).toMatchObject({ to: near(1630, 0) });
});
