// What the control room asks of the server: the queue, tasks, the chart, previews and the report's answer.
import { expect, it } from 'vitest';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { at, box, fjord, ORIGIN } from '#test/campaigns';
import { inProcess } from '#test/control';
import { httpVehicle, iso } from '#test/http-vehicle';
import { TOKEN } from '#test/processes';

const auv = { name: 'v', link: { type: 'http' }, control: 'manual' };
const { api, withGateway, fetch, url, as } = await inProcess(fjord({ vehicles: [] }));
const links = await withGateway();
const frame = new LocalFrame(ORIGIN);
const upload = (name, rows) => api.request('PUT', `files/${name}`, rows.join('\n'));
const grid = (step, value) =>
  Array.from({ length: (700 / step + 1) ** 2 }, (_, k) => {
    const [east, north] = [k % (700 / step + 1), Math.floor(k / (700 / step + 1))].map((n) => n * step - 50);
    return [...Object.values(at(east, north)), value(east, north)].join();
  });

async function start(name, { vehicle, ...rest } = {}) {
  const created = await api.post('campaigns', fjord({ name, vehicle: { ...auv, ...vehicle }, ...rest }));
  expect(created.body.detail).toBeUndefined();
  const path = `campaigns/${name}`;
  return { ...(await httpVehicle(api, links, name, 'v')), path };
}

it("keeps an alarm's text current, and lists it among all campaigns' until it is over", async () => {
  const v = await start('battery');
  const queue = async () =>
    (await api.list('attention')).flatMap(({ campaign, alarms }) =>
      alarms.map(({ message }) => `${campaign}: ${message}`),
    );
  await v.arrive(100, 100, { battery: 19 });
  await expect.poll(queue).toEqual(['battery: v has 19% of its battery left.']);
  await v.report({ battery: 11 });
  await expect.poll(queue).toEqual(['battery: v has 11% of its battery left.']);
  const alarms = await api.list(`${v.path}/alarms`);
  expect(alarms).toHaveLength(1);
  await api.post(`${v.path}/alarms/${alarms[0].id}/acknowledge`);
  await v.report({ battery: 90 });
  await expect.poll(queue).toEqual([]);
});

it('turns a survey, a transect and a profile into paths that pass the safety check', async () => {
  const v = await start('tasks', { area: { depths: [1, 9] }, vehicle: { budget: { distance: 9000 } } });
  await v.arrive(100, 100);
  const check = async (task) => {
    const { body } = await api.post(`${v.path}/commands/check`, { vehicle: 'v', ...task });
    expect([body.detail, body.reason]).toEqual([undefined, null]);
    return body.waypoints.map((waypoint) => frame.toPosition(waypoint));
  };

  // Its lanes run east and west, and two of them meet the island.
  const survey = { type: 'survey', polygon: box(100, 180, 500, 420), spacing: 60, depth: 2 };
  const lanes = await check(survey);
  for (const north of [210, 270, 330, 390]) {
    const easts = lanes.filter((point) => Math.abs(point.north - north) < 0.1).map(({ east }) => east);
    expect([Math.min(...easts), Math.max(...easts)].map(Math.round)).toEqual([100, 500]);
  }
  expect(new Set(lanes.map(({ depth }) => depth))).toEqual(new Set([2]));

  const transect = await check({ type: 'transect', line: [at(100, 200), at(500, 200)] });
  expect(transect.every(({ north }) => Math.abs(north - 200) < 0.1)).toBe(true);
  expect(transect.slice(0, 4).map(({ depth }) => depth)).toEqual([1, 9, 1, 9]);

  const profile = await check({ type: 'profile', ...at(480, 480), depth: 12 });
  const dive = profile.filter(({ depth }) => depth > 0);
  expect(Math.max(...dive.map(({ depth }) => depth))).toBeCloseTo(12);
  expect(Math.max(...dive.map(({ east, north }) => Math.hypot(east - 480, north - 480)))).toBeLessThan(21);

  const refusal = async (task) =>
    (await api.post(`${v.path}/commands`, { vehicle: 'v', ...task })).body.detail;
  expect(await refusal({ type: 'profile', ...at(300, 300) })).toMatch(/safety check.*keep-out/);
  expect(await refusal({ ...survey, spacing: 1 })).toMatch(/240 lanes need over 200 waypoints/);
  expect(await refusal({ ...survey, polygon: box(700, 0, 900, 200) })).toMatch(/No lane/);
  expect((await api.post(`${v.path}/commands`, { vehicle: 'v', ...survey })).status).toBe(201);
  expect((await v.collect()).waypoints.length).toBeGreaterThanOrEqual(lanes.length);
});

it("draws the shore and the contours where the campaign's seabed has them", async () => {
  await upload('slope.csv', ['lat,lon,depth', ...grid(50, (east) => (east - 50) / 20)]);
  await api.post(
    'campaigns',
    fjord({ name: 'slope', vehicles: [], area: { keepOut: [], seabed: { file: 'slope.csv' } } }),
  );
  const { land, contours } = await api.get('campaigns/slope/chart');
  const easts = (places) => places.map((place) => frame.toPoint(place).east);
  expect(Math.max(...easts(land.flat(2)))).toBeCloseTo(50, 0);
  expect(contours.map(({ depth }) => depth)).toEqual([1, 2, 5, 10, 20]);
  for (const { depth, lines } of contours)
    expect(easts(lines.flat()).filter((east) => Math.abs(east - 50 - 20 * depth) > 1)).toEqual([]);
});

it('takes four casts as readings, previews a smooth prior, and doubts a threshold beyond them', async () => {
  const sea = (east, depth) => 25 + east / 150 + depth / 2;
  const casts = [
    [150, 150],
    [450, 150],
    [150, 450],
    [450, 450],
  ].flatMap(([east, north]) =>
    [0.5, 1, 1.5, 2, 2.5, 3].map((depth) =>
      [iso(-3600), ...Object.values(at(east, north)), depth, sea(east, depth)].join(),
    ),
  );
  await upload('casts.csv', ['time,lat,lon,depth,salinity', ...casts]);
  const draft = (threshold, prior = { file: 'casts.csv' }) => ({
    ...fjord({ name: 'casts', vehicles: [], area: { depths: [1, 3] } }),
    fields: { salinity: { prior, threshold } },
  });
  const { problem, priors, warnings } = (await api.post('drafts/check', draft(28))).body;
  expect([problem, warnings]).toEqual([null, [expect.stringMatching(/4 casts.*as readings/)]]);
  const [{ values, lat, lon, depths }] = priors;
  const points = lat.map((_, k) => frame.toPoint({ lat: lat[k], lon: lon[k] }));
  depths.forEach((depth, layer) => {
    const own = values[layer];
    // No patch beyond what the sea holds, and no step: the nearest cast's value would jump by 2.
    expect(own.filter((value) => value < sea(0, depth) || value > sea(600, depth))).toEqual([]);
    const steps = points.flatMap(({ east }, k) =>
      east > points[k - 1]?.east ? Math.abs(own[k] - own[k - 1]) : [],
    );
    expect(Math.max(...steps.filter((_, k) => k < 35))).toBeLessThan(0.3);
  });
  const listed = (await api.post('drafts/check', draft(35, { readings: [{ file: 'casts.csv' }] }))).body;
  expect(listed.priors[0].values[1][700]).toBeCloseTo(values[1][700], 6);
  expect(listed.warnings).toEqual([expect.stringMatching(/no front at 35/)]);

  await api.post('campaigns', draft(28));
  const profileAt = (east, north) =>
    api.get(`campaigns/casts/fields/salinity/section?line=${Object.values(at(east, north))}`);
  const [cast, corner] = [await profileAt(450, 450), await profileAt(10, 590)];
  expect(Math.abs(cast.mean[1][0] - sea(450, 3))).toBeLessThan(0.15);
  expect(cast.sd[1][0]).toBeLessThan(0.7 * corner.sd[1][0]);
});

it('previews an upload, imports it once, and opens the report with how much lies below the threshold', async () => {
  const field = { prior: 30, covariance: { sd: 3, range: { lateral: 900 } }, noise: 0.05 };
  await api.post(
    'campaigns?simulate=false',
    fjord({ name: 'found', vehicles: [], area: { keepOut: [], depths: [0], spacing: 20 }, field }),
  );
  const imports = 'campaigns/found/imports';
  const rows = grid(50, (east) => 26 + east / 100).map((row, k) => `${iso(k - 900)},${row},x`);
  await upload('survey.csv', ['Time,Latitude,Longitude,Reading,Site', ...rows, 'soon,63,10,30,x']);
  const body = { file: 'survey.csv', platform: 'ship', columns: { salinity: 'Reading' } };
  expect((await api.post(`${imports}/preview`, body)).body).toMatchObject({
    ...{ problem: null, readings: 225, platforms: ['ship'], leftOut: [{ source: 'Site' }] },
    columns: [
      { name: 'time' },
      { name: 'lat' },
      { name: 'lon' },
      { source: 'Reading', name: 'salinity', max: 32.5 },
    ],
    skipped: [expect.stringMatching(/1 with unreadable time, first on line 227/)],
  });
  expect((await api.post(`${imports}/preview`, { ...body, columns: { time: 'none' } })).body.problem).toMatch(
    /has no times/,
  );
  expect(await api.list('campaigns/found/observations')).toEqual([]);
  for (const counts of [{ stored: 225 }, { stored: 0, duplicates: 225 }]) {
    const own = `${imports}/${(await api.post(imports)).body.id}`;
    const { batches } = (await api.request('PUT', `${own}/file`, body)).body;
    await api.post(`${own}/commit`, { batches });
    await expect.poll(() => api.get(own)).toMatchObject({ state: 'done', ...counts });
  }

  const headers = { authorization: `Bearer ${TOKEN}` };
  const page = await (await fetch(`${url}/api/v1/campaigns/found/report?fit=none`, { headers })).text();
  expect(/<h2[^>]*>(.*?)</.exec(page)[1]).toBe('What was found');
  expect(page).not.toMatch(/Simulated/);
  // The water west of 200 m is below 28: a third of 600 m by 600 m.
  const [size, low, high] = /Below 28 PSU: ([\d,]+) m².*?interval ([\d,]+) m² to ([\d,]+) m²/
    .exec(page)
    .slice(1)
    .map((text) => Number(text.replaceAll(',', '')));
  expect(Math.abs(size - 120_000)).toBeLessThan(2000);
  expect([low < 120_000, high > 120_000, high - low < 12_000]).toEqual([true, true, true]);
  expect(page).toMatch(/It was (1|0\.9\d+|1\.0\d) PSU lower than forecast/);
});

it('lets only an admin turn on the public maps', async () => {
  const maps = { baseMap: true, seaMarks: false };
  await api.post('users', { name: 'ola', role: 'operator', password: 'a long password' });
  const { token } = (await api.post('session', { name: 'ola', password: 'a long password' })).body;
  expect((await as(token).request('PUT', 'installation/maps', maps)).status).toBe(403);
  expect((await api.get('installation')).maps).toEqual({ baseMap: false, seaMarks: false });
  await api.request('PUT', 'installation/maps', maps);
  expect((await as(token).get('installation')).maps).toEqual(maps);
});
