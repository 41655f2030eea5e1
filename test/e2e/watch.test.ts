import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { at, box, fjord } from '#test/campaigns';
import { upWithPlatforms } from '#test/platforms';
import { client } from '#test/processes';

const FIELD = 'campaigns/fjord/fields/salinity';
let shore, api;
const vehicle = () => api.get('campaigns/fjord/vehicles/a');
const moveTo = async (east, north) => {
  await shore.moveTo('a', east, north);
  await expect.poll(async () => (await vehicle()).position?.lat).toBe(at(east, north).lat);
};

const random = seededRandom(7);
const START = Date.parse('2026-05-27T08:00:00Z');
let taken = 0;
/** A lap of readings each second, across the fjord at one depth. */
async function measure(count, north, level, platform = 'a') {
  const items = Array.from({ length: count }, (_, k) => ({
    id: `r${taken}`,
    platform,
    time: new Date(START + 1000 * taken++).toISOString(),
    ...at(20 + (560 * k) / count, north),
    depth: 0.5,
    values: { salinity: level + Math.sin((9 * k) / count) + 0.05 * random.normal() },
  }));
  expect((await api.post('campaigns/fjord/observations', { items })).body.stored).toBe(count);
  return items;
}

beforeAll(async () => {
  shore = await upWithPlatforms(['a', 'b']);
  ({ api } = shore);
});

it('gives the verdict that sending would, and a way around, without journalling anything', async () => {
  await moveTo(100, 300);
  const before = await api.list('campaigns/fjord/commands');
  const order = { vehicle: 'a', type: 'goto', ...at(500, 300) };
  const { body } = await api.post('campaigns/fjord/commands/check', order);
  expect(body).toMatchObject({ safe: false, reason: 'Leg 1 passes inside keep-out 1 after 150 m.' });
  expect(body.distance).toBeCloseTo(400, 1);
  expect(await api.list('campaigns/fjord/commands')).toEqual(before);
  expect((await api.post('campaigns/fjord/commands', order)).body.detail).toContain(body.reason);
  const around = await api.post('campaigns/fjord/commands', {
    vehicle: 'a',
    type: 'path',
    waypoints: body.detour,
  });
  expect(around.body.stage).toBe('queued');
  expect(body.detour.at(-1).lon).toBeCloseTo(order.lon, 7);
});

it('keeps a logbook, in which a retry is stored once', async () => {
  const entry = { id: 'one', text: '<b>Launched</b>\n=1+1', vehicle: 'a' };
  const [first, again] = [
    await api.post('campaigns/fjord/logbook', entry),
    await api.post('campaigns/fjord/logbook', entry),
  ];
  expect(again.body).toEqual(first.body);
  expect(await api.list('campaigns/fjord/logbook')).toMatchObject([
    { actor: 'admin', text: entry.text, vehicle: 'a' },
  ]);
  expect((await api.post('campaigns/fjord/logbook', { text: ' \n' })).body.detail).toMatch(/blank/);
  expect((await api.post('campaigns/fjord/logbook', { text: 'x', vehicle: 'z' })).status).toBe(404);
});

it('replays vehicles, settings and maps exactly as they were answered at the time', async () => {
  const moments = [];
  const remember = async () => {
    await sleep(300);
    const time = new Date().toISOString();
    moments.push({
      time,
      vehicle: await vehicle(),
      area: (await api.get('campaigns/fjord')).area,
      map: await api.get(FIELD),
      taken,
    });
    await sleep(300);
  };
  await remember();
  const first = await measure(300, 100, 24);
  await moveTo(120, 400);
  await remember();
  await measure(300, 450, 30);
  await api.request('PATCH', 'campaigns/fjord', {
    keepOut: [box(400, 150, 550, 250)],
    thresholds: { salinity: 26 },
  });
  await moveTo(150, 500);
  await remember();
  await api.post('campaigns/fjord/rejections', { platform: 'a', from: first[0].time, to: first[200].time });
  await remember();
  await measure(100, 200, 27);
  expect(new Set(moments.map(({ map }) => JSON.stringify(map.nodes.mean))).size).toBe(4);

  for (const k of [2, 3, 0, 1, 3]) {
    const { time, vehicle: then, area, map, taken: count } = moments[k];
    const past = await api.get(`campaigns/fjord/replay?at=${time}`);
    const { position, budget, control } = then;
    expect(past.vehicles[0]).toMatchObject({ position, budget, control });
    expect(past.campaign.area).toEqual(area);
    expect(past.trails.find(({ platform }) => platform === 'a').readings).toHaveLength(count);
    const again = await api.get(`${FIELD}?seq=${past.seq}`);
    expect(again.threshold).toBe(map.threshold);
    for (const measured of ['lat', 'mean', 'sd', 'excursion'])
      expect(again.nodes[measured]).toEqual(map.nodes[measured].map((value) => expect.closeTo(value, 6)));
  }
  expect((await api.get(`${FIELD}?seq=999999`)).detail).toMatch(/the journal ends at/);
});

it('gives a section whose ends are the map’s nodes, and scores that favour unsampled water', async () => {
  const { nodes } = await api.get(`${FIELD}?depth=1.5`);
  const [from, to] = [20, 100];
  const section = await api.get(
    `${FIELD}/section?line=${[from, to].map((k) => `${nodes.lat[k]},${nodes.lon[k]}`).join(';')}`,
  );
  expect(section.depths).toEqual([0.5, 1.5]);
  expect(section.mean[1][0]).toBeCloseTo(nodes.mean[from], 4);
  expect(section.sd[1].at(-1)).toBeCloseTo(nodes.sd[to], 4);
  expect((await api.get(`${FIELD}/section?line=63,`)).status).toBe(400);

  const scores = await api.get(`${FIELD}/score?depth=1.5&criterion=variance`);
  expect(scores.nodes.lat).toEqual(nodes.lat);
  expect(scores.nodes.score).toEqual(nodes.sd.map((sd) => expect.closeTo(sd * sd, 4)));
  expect((await api.get(`${FIELD}/score`)).criterion).toBe('eibv');
});

it('shows a refit’s variogram, and keeps the refit when the threshold changes', async () => {
  const { id } = (await api.post(`${FIELD}/refits`, { method: 'variogram' })).body;
  await expect.poll(async () => (await api.get(`${FIELD}/refits/${id}`)).stage).toBe('ready');
  const { variogram, after } = (await api.post(`${FIELD}/refits/${id}/accept`)).body;
  expect(variogram.length).toBeGreaterThan(2);
  for (const bin of variogram) expect(bin.after).not.toBe(bin.before);

  const { revision } = await api.get('campaigns/fjord');
  await api.request('PATCH', 'campaigns/fjord', { revision, thresholds: { salinity: 27 } });
  await api.get(FIELD);
  expect((await api.get(`${FIELD}/status`)).parameters).toEqual(after.parameters);
  expect((await api.request('PATCH', 'campaigns/fjord', { revision, keepOut: [] })).status).toBe(409);
});

it('thins a long record evenly, across a pause, and keeps its latest readings', async () => {
  await measure(6000, 550, 30, 'ferry');
  taken += 10 * 86_400;
  const last = await measure(6000, 560, 30, 'ferry');
  const { readings } = (await api.list('campaigns/fjord/trails')).find(
    ({ platform }) => platform === 'ferry',
  );
  const times = readings.map(({ time }) => time);
  const early = times.filter((time) => time < Date.parse(last[0].time) / 1000).length;
  expect(times.length).toBeLessThanOrEqual(3000);
  expect(Math.min(early, times.length - early)).toBeGreaterThan(500);
  expect(times.slice(-100)).toEqual(last.slice(-100).map(({ time }) => Date.parse(time) / 1000));
});

it('changes a strategy only for the pilot, and lets any operator abort the fleet', async () => {
  const [olga, piet] = await Promise.all(
    ['olga', 'piet'].map(async (name) =>
      client(shore.url, (await api.post('tokens', { name, role: 'operator' })).body.token),
    ),
  );
  await olga.post('campaigns/fjord/vehicles/a/pilot/take');
  const change = (who) =>
    who.request('PUT', 'campaigns/fjord/vehicles/a/strategy', { name: 'lawnmower', spacing: 80 });
  expect((await change(piet)).status).toBe(403);
  expect((await change(olga)).body.strategy).toBe('lawnmower');
  expect((await piet.post('campaigns/fjord/abort')).status).toBe(201);
  expect((await api.list('campaigns/fjord/vehicles')).map(({ aborted }) => aborted)).toEqual([true, true]);
  expect(await api.list('campaigns/fjord/actions')).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ actor: 'olga', text: 'Set the strategy of a to lawnmower.' }),
      expect.objectContaining({ actor: 'piet', vehicle: 'b', text: expect.stringMatching(/^Ordered abort/) }),
    ]),
  );
});

it('rehearses a campaign made over REST beside a real one', async () => {
  const document = fjord({ name: 'trial', simulation: { speed: 20 } });
  expect((await api.post('campaigns?simulate=true', document)).body).toMatchObject({
    simulated: true,
    pace: 20,
  });
  await expect
    .poll(async () => (await api.get('campaigns/trial/vehicles/auv-1')).budget.used)
    .toBeGreaterThan(20);
  expect(await api.get('campaigns/fjord')).toMatchObject({ simulated: false, pace: 1 });
});
