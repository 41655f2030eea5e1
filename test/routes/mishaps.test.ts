// Ordinary trouble at sea, each through control and a gateway. lib/links/mishaps.test.ts has those that take time.
import { expect, it } from 'vitest';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { at, box, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { httpVehicle, iso } from '#test/http-vehicle';

const platform = { name: 'v', kind: 'asv', link: { type: 'http' }, control: 'manual' };
const { api, withGateway } = await inProcess(fjord({ vehicle: platform }));
const links = await withGateway();

async function start(name, { vehicle, ...rest } = {}) {
  const document = fjord({ name, vehicle: { ...platform, ...vehicle }, ...rest });
  expect((await api.post('campaigns', document)).status).toBe(201);
  const path = `campaigns/${name}`;
  return {
    ...(await httpVehicle(api, links, name, 'v')),
    get: (part) => api.get(`${path}/${part}`),
    list: (part) => api.list(`${path}/${part}`),
    post: (part, body) => api.post(`${path}/${part}`, body),
    request: (method, part, body) => api.request(method, `${path}/${part}`, body),
    order: (type, rest) => api.post(`${path}/commands`, { vehicle: 'v', type, ...rest }),
    replace: (vehicles) => api.request('PUT', path, { ...document, vehicles }),
    vehicle: document.vehicles[0],
  };
}

const reading = (id, seconds, values, east = 100) => ({
  id,
  time: iso(seconds - 600),
  ...at(east, 100),
  depth: 0.5,
  values,
});

it('a false fix moves nothing, spends nothing, and is no part of the track', async () => {
  const v = await start('false-fix');
  await v.arrive(100, 100);
  await v.order('goto', at(200, 100));
  await v.collect();
  for (const place of [at(100, 3100), { lat: 0, lon: 0 }])
    await v.report({ positions: [{ time: iso(), ...place }] });
  await v.arrive(101, 100);
  expect((await v.view()).budget.used).toBeLessThan(10);
  expect((await v.list('vehicles/v/track')).map(({ lat }) => lat.toFixed(2))).toEqual(['63.45', '63.45']);
  expect((await v.list('trails'))[0].fixes).toHaveLength(2);
  expect((await v.order('goto', at(150, 100))).status).toBe(201);
});

it('a vehicle under way cannot be removed, and its history stays once it has been', async () => {
  const v = await start('removed');
  await v.arrive(100, 100);
  const { id } = (await v.order('goto', at(200, 100))).body;
  await v.collect();
  expect(await v.replace([])).toMatchObject({
    status: 409,
    body: { detail: expect.stringContaining('under way') },
  });
  await v.report({ commands: [{ id, stage: 'done' }] });
  await expect.poll(async () => (await v.replace([])).status).toBe(200);
  expect(await v.get(`commands/${id}`)).toMatchObject({ stage: 'done' });
  expect(await v.list('commands')).toHaveLength(1);
  expect(await v.list('vehicles/v/track')).toHaveLength(1);
});

it('an aborted vehicle keeps its name and its link until it is released', async () => {
  const modem = { type: 'iridium', imei: '000000000000001', imcId: 30 };
  const v = await start('renamed', { vehicle: { links: [{ type: 'http' }, modem], link: undefined } });
  await v.order('abort');
  const renamed = { ...v.vehicle, name: 'w' };
  for (const vehicles of [[renamed], [renamed, { ...v.vehicle, links: [{ type: 'http' }] }]])
    expect(await v.replace(vehicles)).toMatchObject({
      status: 409,
      body: { detail: expect.stringContaining('v is aborted') },
    });
  await v.request('PATCH', 'vehicles/v', { aborted: false });
  expect((await v.replace([renamed])).status).toBe(200);
});

it('hold works from just outside the area', async () => {
  const v = await start('outside');
  await v.arrive(100, -3);
  const { status, body } = await v.order('hold');
  expect(status).toBe(201);
  expect(body.waypoints[0].lat).toBeGreaterThan(at(100, 0).lat);
  expect(geodesicDistance(body.waypoints[0], at(100, -3))).toBeLessThan(40);
  expect(await v.collect()).toMatchObject({ type: 'hold' });
});

it('a ring that is listed twice is still a keep-out', async () => {
  const ring = box(250, 250, 350, 350);
  const v = await start('twice', { area: { keepOut: [[...ring, ...ring]] } });
  await v.arrive(300, 300);
  await expect.poll(() => v.list('alarms')).toMatchObject([{ kind: 'outside' }]);
  expect((await v.order('goto', at(310, 310))).body.detail).toContain('ends inside keep-out 1');
});

it('a late position shows its age, and any report is contact', async () => {
  const v = await start('late');
  await expect.poll(async () => (await v.view()).lastContact).not.toBeNull();
  await v.report({ positions: [{ time: iso(-600), ...at(100, 100) }] });
  await expect.poll(async () => (await v.view()).position).not.toBeNull();
  const { positionHeldAt, positionReceivedAt, lastContact } = await v.view();
  expect((Date.parse(positionReceivedAt) - Date.parse(positionHeldAt)) / 60_000).toBeCloseTo(10, 0);
  await v.report({ observations: [reading('1', 0, { salinity: 29 })] });
  await expect.poll(async () => (await v.view()).lastContact > lastContact).toBe(true);
});

it('a wild value fails and stays off the map, and what no test knows is not evaluated', async () => {
  const fields = { oxygen: { prior: 250, noise: 2, covariance: { sd: 20, range: { lateral: 300 } } } };
  const v = await start('wild', { fields });
  const items = [251, -9999, 249].map((oxygen, k) => ({
    ...reading(`o${k}`, 10 * k, { oxygen, ph: 8 }),
    platform: 'sonde',
  }));
  await v.post('observations', { items });
  expect((await v.list('observations')).map(({ flags }) => flags)).toEqual(
    [1, 4, 1].map((oxygen) => ({ oxygen, ph: 2 })),
  );
  expect(await v.list('observations?flag=notEvaluated')).toHaveLength(3);
  expect(Math.min(...(await v.get('fields/oxygen')).nodes.mean)).toBeGreaterThan(245);
});

it('a different reading that reuses an id leaves a trace, and a repeat leaves none', async () => {
  const v = await start('reused');
  const [first, second] = [reading('1', 0, { salinity: 29 }), reading('1', 500, { salinity: 24 }, 300)];
  for (const item of [first, second, first, second]) await v.report({ observations: [item] });
  await expect
    .poll(() => v.list('alarms'))
    .toMatchObject([{ subject: 'v', message: expect.stringContaining('reused the id') }]);
  expect((await v.list('observations')).map(({ values }) => values.salinity)).toEqual([29, 24]);

  const post = async (item) => (await v.post('observations', { items: [{ ...item, platform: 'ctd' }] })).body;
  expect([await post(first), await post(first), await post(second)]).toEqual([
    { stored: 1, duplicates: 0 },
    { stored: 0, duplicates: 1 },
    { stored: 0, duplicates: 1, reused: 1 },
  ]);
  await expect.poll(async () => (await v.list('alarms')).map(({ subject }) => subject)).toEqual(['v', 'ctd']);
});

it('a stretch that an operator flags as bad leaves the map and the trail, and comes back', async () => {
  const v = await start('flagged', { field: { prior: 30 } });
  const items = [0, 1, 2].map((k) => ({
    ...reading(`r${k}`, 200 * k, { salinity: k ? 26 : 30.1 }, 100 + 200 * k),
    platform: 'ctd',
  }));
  await v.post('observations', { items: items.slice(0, 2) });
  const { id } = (await v.post('rejections', { platform: 'ctd', from: items[1].time, to: items[2].time }))
    .body;
  await v.post('observations', { items: items.slice(2) });
  const picture = async () => ({
    flags: (await v.list('observations')).map(({ flags }) => flags.salinity),
    trail: (await v.list('trails'))[0].readings.map(({ values }) => values.salinity),
    isFresh: Math.min(...(await v.get('fields/salinity')).nodes.mean) < 28,
  });
  expect(await picture()).toEqual({ flags: [1, 4, 4], trail: [30.1, undefined, undefined], isFresh: false });
  await v.request('DELETE', `rejections/${id}`);
  expect(await picture()).toEqual({ flags: [1, 1, 1], trail: [30.1, 26, 26], isFresh: true });
});

it('a slow sensor that is read one value at a time is mapped as the water is', async () => {
  const v = await start('slow', {
    area: { depths: [2, 5, 8] },
    fields: { oxygen: { prior: 200, noise: 3, covariance: { sd: 40, range: { lateral: 300, depth: 4 } } } },
    quality: { oxygen: { responseTime: 20 } },
  });
  // Down at 0.25 m/s through 280 − 16 z, which the sensor trails by 80 (1 − exp(−t/20)).
  for (let time = 0; time <= 40; time += 4) {
    const oxygen = 280 - 4 * time + 80 * (1 - Math.exp(-time / 20));
    await v.post('observations', {
      items: [{ ...reading(`t${time}`, time, { oxygen }), platform: 'auv', depth: time / 4 }],
    });
  }
  const { lat, lon } = at(100, 100);
  const { nodes } = await v.get('fields/oxygen?depth=5');
  const nearest = nodes.mean.find(
    (_, k) => geodesicDistance({ lat: nodes.lat[k], lon: nodes.lon[k] }, { lat, lon }) < 1,
  );
  expect(Math.abs(nearest - 200)).toBeLessThan(8);
});
