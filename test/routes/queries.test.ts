import { inverse, Matrix } from 'ml-matrix';
import { beforeAll, describe, expect, it } from 'vitest';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { at, box, fjord, ORIGIN } from '#test/campaigns';
import { inProcess } from '#test/control';
import { fetchFrom, iso, READINGS, SETTINGS, START, wkt } from '#test/survey';

let server;
const get = (path) => server.api.get(`campaigns/fjord/${path}`);
const post = (path, body) => server.api.post(`campaigns/${path}`, body);
beforeAll(async () => {
  server = await inProcess(SETTINGS);
  expect((await post('fjord/observations', { items: READINGS })).status).toBe(200);
});

describe('observations', () => {
  const [low, high] = [at(100, 200), at(180, 450)];
  const inBox = ({ lat, lon }) => lat >= low.lat && lat <= high.lat && lon >= low.lon && lon <= high.lon;
  const square = (side) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([x, y]) => ({ lat: 63.453 + side * y, lon: 10.406 + side * x }));
  const inRing = ({ lat, lon }) =>
    Math.abs(Math.max(Math.abs(lat - 63.453), Math.abs(lon - 10.406)) - 0.0015) < 0.0005;

  it.each([
    ['platform=auv&platform=007', ({ platform }) => ['auv', '007'].includes(platform)],
    ['variable=temperature,temp', ({ values }) => 'temperature' in values || 'temp' in values],
    [
      `from=${iso(3600)}&to=2024-06-01T04:00+02:00&variable=oxygen`,
      ({ time }) => [iso(3600), iso(7200)].includes(time),
    ],
    ['minDepth=1&maxDepth=1.25', ({ depth }) => depth >= 1 && depth <= 1.25],
    [`bbox=${[low.lon, low.lat, high.lon, high.lat]}`, inBox],
    ['bbox=179,-18,-179,-16', ({ platform }) => platform === 'pacific'],
    [`polygon=POLYGON((${wkt(square(0.002))}),(${wkt(square(0.001))}))`, inRing],
    ['polygon=POLYGON((-179 -18,179 -18,179 -16,-179 -16))', ({ platform }) => platform === 'pacific'],
    ['flag=fail', ({ id, values }) => id === 'auv/7' || values.temp === -9999],
    ['flag=3&variable=salinity', ({ id }) => id === 'auv/9'],
  ])('are selected as a plain filter selects them (%#)', async (query, isWanted) => {
    const expected = READINGS.filter(isWanted).map(({ id }) => id);
    expect(expected.length).toBeGreaterThan(0);
    expect((await server.api.list(`campaigns/fjord/observations?${query}`)).map(({ id }) => id)).toEqual(
      expected,
    );
  });

  it('keep only the selected values', async () => {
    const { items } = await get(
      `observations?flag=pass&platform=auv&from=${READINGS[7].time}&to=${READINGS[7].time}`,
    );
    expect(items).toEqual([
      {
        ...READINGS[7],
        values: { temperature: READINGS[7].values.temperature },
        flags: { temperature: 1 },
        findings: [],
      },
    ]);
  });

  it('are binned without the failed value, and listed by series', async () => {
    const { items } = await get('observations/bins?variable=salinity&timeBin=7200&depthBin=1.5');
    expect(items).toHaveLength(4);
    for (const bin of items) {
      const values = READINGS.filter(({ time, depth, values }) => {
        const seconds = (Date.parse(time) - Date.parse(bin.time)) / 1000;
        return (
          values.salinity > 0 &&
          seconds >= 0 &&
          seconds < 7200 &&
          depth >= bin.depth &&
          depth < bin.depth + 1.5
        );
      }).map(({ values }) => values.salinity);
      const mean = values.reduce((a, b) => a + b) / values.length;
      const sd = Math.hypot(...values.map((value) => value - mean)) / Math.sqrt(values.length - 1);
      expect(bin).toMatchObject({
        count: values.length,
        mean: expect.closeTo(mean, 9),
        sd: expect.closeTo(sd, 9),
        min: Math.min(...values),
        max: Math.max(...values),
      });
    }
    expect((await get('observations/series')).items).toContainEqual(
      expect.objectContaining({
        platform: 'auv',
        variable: 'salinity',
        unit: 'PSU',
        count: 60,
        first: iso(200.125),
        last: iso(12_000.125),
      }),
    );
  });
});

describe('the model', () => {
  /** Simple kriging by a dense inverse. */
  function krige(readings, place) {
    const k = (a, b) =>
      2.25 *
      Math.exp(
        -2.995732 *
          (Math.hypot(geodesicDistance(a, b) / 300, (a.depth - b.depth) / 4) +
            Math.abs(Date.parse(a.time) - Date.parse(b.time)) / 4e7),
      );
    const toPlace = Matrix.rowVector(readings.map((reading) => k(reading, place)));
    const weights = toPlace.mmul(
      inverse(new Matrix(readings.map((a) => readings.map((b) => k(a, b) + (a === b ? 0.04 : 0))))),
    );
    const mean = 27 + weights.dot(Matrix.rowVector(readings.map(({ values }) => values.salinity - 27)));
    return { mean: expect.closeTo(mean, 4), sd: expect.closeTo(Math.sqrt(2.25 - weights.dot(toPlace)), 4) };
  }
  const good = READINGS.filter(({ values }) => values.salinity > 0);
  const estimates = (path) => get(`fields/salinity/estimates/${path}`);

  it('is dense kriging at a point, along a trajectory, on a section and in a cube', async () => {
    const { lat, lon } = at(300, 200);
    const { items, readings } = await estimates(
      `point?lat=${lat}&lon=${lon}&time=${iso(5000)},${iso(90_000)}`,
    );
    expect([items.length, readings]).toEqual([4, 59]);
    for (const item of items) expect(item).toMatchObject(krige(good, item));

    const points = [0, 1, 2].map((k) => ({ ...at(200 * k, 50), depth: k, time: iso(9000 - 3000 * k) }));
    expect((await post('fjord/fields/salinity/estimates/trajectory', { points })).body.items).toEqual(
      points.map((point) => ({ ...point, ...krige(good, point) })),
    );

    const section = await estimates(
      `section?line=LINESTRING(${wkt([at(0, 0), at(300, 0), at(300, 100)])})&stations=5&depth=1,2`,
    );
    expect(geodesicDistance(section.stations[2], at(200, 0))).toBeLessThan(0.05);
    expect(section.stations[4]).toMatchObject({ distance: expect.closeTo(400, 2), time: iso(12_000.125) });
    expect({ mean: section.mean[7], sd: section.sd[7] }).toEqual(
      krige(good, { ...section.stations[2], depth: 2 }),
    );

    const cube = await estimates(`cube?spacing=150&time=${iso(100)},${iso(8000)}`);
    expect([cube.times, cube.depths, cube.lats, cube.lons].map(({ length }) => length)).toEqual([2, 2, 4, 4]);
    const node = { time: iso(8000), depth: 0.5, lat: cube.lats[1], lon: cube.lons[3] };
    expect({ mean: cube.mean[39], sd: cube.sd[39] }).toEqual(krige(good, node));
  });

  it('takes in a late reading, and leaves out a rejected one', async () => {
    const late = {
      id: 'late',
      platform: 'auv',
      time: iso(-500),
      ...ORIGIN,
      depth: 1,
      values: { salinity: 31 },
    };
    const ask = async () =>
      (await estimates(`point?lat=${ORIGIN.lat}&lon=${ORIGIN.lon}&depth=1&time=${iso(0)}`)).items[0];
    await post('fjord/observations', { items: [late] });
    expect(await ask()).toMatchObject(krige([...good, late], { ...late, time: iso(0) }));
    await post('fjord/rejections', { platform: 'auv', from: late.time, to: late.time, reason: 'Fouled.' });
    expect(await ask()).toMatchObject(krige(good, { ...late, time: iso(0) }));
  });

  it('remembers a day that the live model has forgotten', async () => {
    const field = { prior: 27, maxPoints: 20, covariance: { sd: 1.5, range: { lateral: 300, time: 3600 } } };
    await server.api.post('campaigns', fjord({ name: 'week', vehicles: [], field }));
    const items = Array.from({ length: 70 }, (_, k) => ({
      ...{
        id: String(k),
        platform: 'auv',
        time: iso(86_400 * Math.floor(k / 10) + k),
        ...at(50 * (k % 10), 0),
        depth: 0.5,
      },
      values: { salinity: 24 + Math.floor(k / 10) + k / 1000 },
    }));
    await post('week/observations', { items });
    const path = 'campaigns/week/fields/salinity';
    const [past] = (
      await server.api.get(
        `${path}/estimates/point?lat=${ORIGIN.lat}&lon=${ORIGIN.lon}&depth=0.5&time=${iso(0)}`,
      )
    ).items;
    expect(Math.abs(past.mean - 24)).toBeLessThan(0.2);
    expect(Math.min(...(await server.api.get(`${path}?time=${iso(0)}`)).nodes.mean)).toBeGreaterThan(26.9);
  });

  it('is compared with an uploaded ocean model', async () => {
    const rows = box(-50, -50, 650, 650).flatMap(({ lat, lon }) =>
      [0, 4].map((depth) => [lat, lon, depth, 20 + depth].join()),
    );
    await server.api.request('PUT', 'files/forecast.csv', ['lat,lon,depth,salinity', ...rows].join('\n'), {
      'content-type': 'application/octet-stream',
    });
    const { byDepth } = await get(`fields/salinity/residuals?model=forecast.csv&depthBin=2&from=${iso(0)}`);
    const gaps = good
      .filter(({ depth }) => depth >= 2)
      .map(({ depth, values }) => values.salinity - 20 - depth);
    expect(byDepth[1]).toMatchObject({
      depth: 2,
      count: gaps.length,
      bias: expect.closeTo(gaps.reduce((a, b) => a + b) / gaps.length, 6),
    });
  });
});

it('corrects a dive to where the vehicle really was, and keeps what it reported', async () => {
  await server.api.post('campaigns', fjord({ name: 'dive', vehicles: [] }));
  // A current of 0.2 m/s carries it north while it is down, from 20 s until its fix at 225 s.
  const truth = (time) => at(1.5 * time, 0.2 * Math.min(204, Math.max(0, time - 20)));
  const items = Array.from({ length: 260 }, (_, time) => ({
    ...{
      id: String(time),
      platform: 'lauv',
      time: iso(time),
      depth: time > 20 && time < 220 ? 2 : 0,
      values: { oxygen: time },
    },
    ...(time < 225 ? at(1.5 * time, 0) : truth(time)),
  }));
  await post('dive/observations', { items });
  const path = 'campaigns/dive/tracks/corrections/lauv';
  const { body } = await server.api.request('PUT', path, {});
  expect(body.items).toEqual([
    {
      platform: 'lauv',
      began: iso(20),
      fixed: iso(225),
      jump: expect.closeTo(40.8, 1),
      drift: expect.closeTo(0.2, 2),
    },
  ]);
  const list = (query) => server.api.list(`campaigns/dive/observations?${query}`);
  (await list('positions=corrected')).forEach((item, time) =>
    expect(geodesicDistance(item, truth(time))).toBeLessThan(0.05),
  );
  expect(await list('')).toMatchObject(items);
  const north = `bbox=10,${at(0, 20.1).lat},11,64`;
  expect([(await list(north)).length, (await list(`${north}&positions=corrected`)).length]).toEqual([
    35, 139,
  ]);
  await server.api.request('DELETE', path);
  expect(await list('positions=corrected')).toMatchObject(items);
});

describe('OGC API - EDR', () => {
  const follow = async (href, headers) => {
    expect(href).toContain(`${server.url}/api/v1/`);
    const response = await fetchFrom(server, `../${href.split('/api/v1/')[1]}`, headers);
    return { type: response.headers.get('content-type'), body: await response.json() };
  };
  const linked = ({ links }, rel) => follow(links.find((link) => link.rel === rel).href);
  const query = (collection, path, headers) =>
    follow(`${server.url}/api/v1/campaigns/fjord/edr/collections/${collection}/${path}`, headers);
  const [centre, corner] = [at(300, 300), at(400, 400)];
  const [point, line] = [`POINT(${wkt([centre])})`, `LINESTRING(${wkt([centre, at(300, 500)])})`];
  const triangle = `POLYGON((${wkt([centre, corner, { ...centre, lon: corner.lon }, centre])}))`;
  const queries = {
    position: `coords=${point}`,
    area: `coords=${triangle}`,
    trajectory: `coords=${line}`,
    cube: `bbox=${[centre.lon, centre.lat, corner.lon, corner.lat]}`,
  };

  it('core, collections and json: leads from its landing page to every query', async () => {
    const { body: landing, type } = await follow(`${server.url}/api/v1/campaigns/fjord/edr?f=json`);
    expect(type).toMatch(/^application\/json/);
    const { conformsTo } = (await linked(landing, 'conformance')).body;
    expect(conformsTo.map((uri) => uri.split('/').pop())).toEqual([
      'core',
      'collections',
      'core',
      'collections',
      'queries',
      'json',
      'geojson',
      'covjson',
    ]);
    expect((await linked(landing, 'service-desc')).body.paths).toHaveProperty([
      '/api/v1/campaigns/{campaign}/edr/collections/{collection}/cube',
    ]);
    const listing = (await linked(landing, 'data')).body;
    expect((await linked(listing, 'self')).body).toEqual(listing);
    expect(listing.collections.map(({ id }) => id)).toEqual(['observations', 'model-salinity']);
    for (const collection of listing.collections) {
      expect((await linked(collection, 'self')).body).toEqual(collection);
      expect(collection).toMatchObject({
        extent: {
          spatial: { bbox: [[10.4, 63.45, 10.412, 63.4554].map((side) => expect.closeTo(side, 3))] },
          temporal: { interval: [[expect.any(String), iso(12_000.125)]] },
        },
        crs: [expect.stringMatching(/CRS84$/)],
        output_formats: ['CoverageJSON', 'GeoJSON'],
        parameter_names: {
          salinity: {
            type: 'Parameter',
            observedProperty: { id: expect.stringContaining('sea_water_practical_salinity') },
          },
        },
      });
      expect(Object.keys(collection.data_queries)).toEqual(Object.keys(queries));
    }
  });

  it.each(['observations', 'model-salinity'].flatMap((id) => Object.keys(queries).map((type) => [id, type])))(
    'queries, covjson and geojson: %s answers %s alike in both',
    async (id, type) => {
      const path = `${type}?${queries[type]}&z=0/2`.replace(id === 'observations' ? /^$/ : '0/2', '1');
      const [coverages, features] = [
        await query(id, path),
        await query(id, path, { accept: 'application/geo+json' }),
      ];
      expect([coverages.type, features.type].map((media) => media.split(';')[0])).toEqual([
        'application/prs.coverage+json',
        'application/geo+json',
      ]);
      const name = id === 'observations' ? 'oxygen' : 'salinity';
      const rows = (coverages.body.coverages ?? [coverages.body]).flatMap(({ domain, ranges }) => {
        expect(
          (domain.referencing ?? coverages.body.referencing).flatMap(({ coordinates }) => coordinates),
        ).toEqual(['x', 'y', 'z', 't']);
        expect(Object.keys(coverages.body.parameters)).toEqual(expect.arrayContaining(Object.keys(ranges)));
        const { axisNames = [], shape = [], values = [] } = ranges[name] ?? {};
        expect(shape).toEqual(axisNames.map((axis) => domain.axes[axis].values.length));
        return values.flatMap((value, flat) => {
          const pick = (axis) => {
            const k = axisNames.indexOf(axis);
            return domain.axes[axis].values[
              k < 0 ? 0 : Math.floor(flat / shape.slice(k + 1).reduce((a, b) => a * b, 1)) % shape[k]
            ];
          };
          return value === null
            ? []
            : [[...(domain.axes.composite ? pick('composite') : [...'txyz'].map(pick)), value]];
        });
      });
      expect(rows.length).toBeGreaterThan(0);
      expect(
        features.body.features
          .filter(({ properties }) => name in properties)
          .map(({ geometry, properties }) => [
            properties.time,
            ...geometry.coordinates,
            properties.depth,
            properties[name],
          ]),
      ).toEqual(rows);
      if (type === 'area')
        for (const [, lon, lat] of rows)
          expect((lat - centre.lat) / (corner.lat - centre.lat)).toBeLessThanOrEqual(
            (lon - centre.lon) / (corner.lon - centre.lon) + 1e-6,
          );
      if (id === 'observations') return;
      const [time, lon, lat, depth, mean] = rows.at(-1);
      expect(
        (await get(`fields/salinity/estimates/point?lat=${lat}&lon=${lon}&depth=${depth}&time=${time}`))
          .items[0].mean,
      ).toBeCloseTo(mean, 8);
    },
  );

  it('heeds within, z, datetime and parameter-name, and pages', async () => {
    const found = [];
    let page = await query(
      'observations',
      `position?coords=${point}&within=80&z=1/2&datetime=${iso(1)}/..&parameter-name=oxygen&f=GeoJSON&limit=20`,
    );
    for (
      ;
      found.push(...page.body.features) && page.body.links.length > 0;
      page = await linked(page.body, 'next')
    );
    const within = (metres) =>
      READINGS.filter(
        (item) =>
          item.platform === 'glider' &&
          item.time > iso(1) &&
          Math.abs(item.depth - 1.5) <= 0.5 &&
          geodesicDistance(item, centre) <= metres,
      ).map(({ id }) => id);
    expect(found.length).toBeGreaterThan(40);
    expect(found.map(({ id }) => id)).toEqual(expect.arrayContaining(within(79.5)));
    expect(within(80.5)).toEqual(expect.arrayContaining(found.map(({ id }) => id)));

    const timed = `LINESTRINGZM(${wkt([centre])} 1 ${START},${wkt([corner])} 2 ${START + 60})`;
    const { domain, ranges } = (
      await query('model-salinity', `trajectory?coords=${timed}&parameter-name=salinity_sd`)
    ).body;
    expect([domain.axes.composite.values[1], Object.keys(ranges)]).toEqual([
      [iso(60), corner.lon, corner.lat, 2],
      ['salinity_sd'],
    ]);
    const { axes } = (
      await query('model-salinity', `position?coords=${point}&z=R3/1/0.5&datetime=${iso(0)}/${iso(400)}`)
    ).body.domain;
    expect([axes.z.values, axes.t.values]).toEqual([[1, 1.5, 2], [0, 100, 200, 300, 400].map(iso)]);
  });
});

it.each([
  ['observations?from=yesterday', 400, /^from: must be an ISO 8601 time/],
  [`observations?from=${iso(9)}&to=${iso(1)}`, 400, /^from: is later than to/],
  ['observations?minDepth=', 400, /^minDepth: must be a number/],
  ['observations?minDepth=1&minDepth=2', 400, /^minDepth: is given more than once/],
  ['observations?bbox=1,2,3', 400, /^bbox: must be west,south,east,north/],
  ['observations?polygon=POLYGON((1 2))', 400, /^polygon: needs at least 3/],
  ['observations?flag=good', 400, /^flag: must be among pass/],
  ["observations?variable=a';--", 400, /^variable: /],
  ['observations?platform=%00', 400, /^platform/],
  ['observations?format=xls', 400, /^format: /],
  ['observations?format=csv&limit=5', 400, /^limit: applies only to json/],
  ['observations?limit=10001', 400, /^limit: /],
  ['observations?platfrom=auv', 400, /"platfrom". Did you mean "platform"/],
  ['observations?format=csv&variable=salinty', 404, /^variable: .*Did you mean "salinity"/],
  ['observations/bins?timeBin=0', 400, /^timeBin: /],
  ['tracks?platform=avu', 404, /^platform: .*Did you mean "auv"/],
  ['fields/salinity/estimates/point?lat=91&lon=0', 400, /^lat: /],
  ['fields/salinity/estimates/point?lat=1&lon=0&platform=nobody', 404, /^platform: /],
  ['fields/salinity/estimates/cube?spacing=0.1', 400, /^spacing: gives \d+ places, and the limit is 250000/],
  ['fields/salinity/estimates/cube?format=geotiff&depth=1,2', 400, /^depth: a GeoTIFF has only one/],
  ['fields/salinity/estimates/section?line=LINESTRING(0 0,1 1)&stations=200000', 400, /^stations: /],
  ['fields/salinity/residuals', 400, /^model: the prior of salinity is not a file/],
  ['fields/salinity/residuals?model=none.nc', 400, /^model.*no file "none.nc"/],
  ['analysis/comparisons?minCorrelation=2', 400, /^minCorrelation: /],
  ['edr/collections/model-salt/position?coords=POINT(0 0)', 404, /no collection "model-salt"/],
  ['edr/collections/observations/position', 400, /^coords: /],
  ['edr/collections/observations/position?coords=POINT(0 0)&crs=EPSG:3857', 400, /^crs: /],
  ['edr/collections/observations/position?coords=POINT(0 0)&f=html', 400, /^f: /],
  ['edr/collections/observations/position?coords=POINT(0 0)&parameter-name=x', 400, /^parameter-name: /],
  ['edr/collections/model-salinity/trajectory?coords=LINESTRINGZ(0 0 1,1 1 1)&z=2', 400, /^z: is in coords/],
  ['edr/collections/model-salinity/cube?bbox=0,0,9,9&resolution=1', 400, /^resolution: gives/],
])('refuses %s', async (path, status, detail) => {
  expect(await get(path)).toMatchObject({ status, detail: expect.stringMatching(detail) });
});
