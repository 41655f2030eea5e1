import { io } from 'socket.io-client';
import { beforeAll, describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { at, box, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { afterFile, TOKEN } from '#test/processes';

const { api, url, fetch, as, listen } = await inProcess(fjord());
const feed = await listen();
const observation = (id, change = {}) => ({
  id,
  platform: 'winch',
  time: '2026-05-27T08:29:00.250Z',
  ...at(500, 500),
  depth: 1.5,
  values: { salinity: 24 },
  ...change,
});

function connect(token) {
  const socket = io(feed, { auth: { token }, reconnection: false });
  afterFile(() => socket.close());
  return socket;
}

describe('access', () => {
  it('refuses every documented API route without a token', async () => {
    const { paths } = await api.get('openapi.json');
    const routes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [method.toUpperCase(), path]),
    );
    expect(routes).toContainEqual(['POST', '/api/v1/campaigns/{campaign}/observations']);
    for (const [method, path] of routes) {
      const response = await fetch(url + path.replace(/{\w+}/g, 'fjord'), { method });
      if (method === 'POST' && path === '/api/v1/session') continue;
      expect([path, response.status]).toEqual([path, path.startsWith('/api/') ? 401 : 200]);
    }
  });

  it('says how to get in', async () => {
    const { status, headers, body } = await as('wrong').request('GET', 'campaigns');
    expect([status, headers.get('content-type')]).toEqual([401, 'application/problem+json; charset=utf-8']);
    expect(body).toMatchObject({
      status: 401,
      title: 'Unauthorized',
      detail: expect.stringContaining('Authorization: Bearer'),
    });
    const error = await new Promise((resolve) => connect('wrong').on('connect_error', resolve));
    expect(error.message).toContain('token');
  });
});

describe('observations', () => {
  const path = 'campaigns/fjord/observations';

  it('are stored once, read back in pages, sent to the feed, and taken into the map', async () => {
    const socket = connect(TOKEN);
    const fed = [];
    socket.on('observations', ({ items }) =>
      fed.push(...items.filter(({ platform }) => platform === 'winch')),
    );
    expect(await socket.emitWithAck('subscribe', { campaign: 'fjord' })).toMatchObject({
      vehicles: [{ name: 'auv-1' }],
    });

    const items = Array.from({ length: 450 }, (_, k) => observation(`w'${k}"\\`));
    const answers = await Promise.all([
      api.post(path, { items: [...items, items[0]] }),
      api.post(path, { items }),
    ]);
    expect(answers.map(({ body }) => body.stored).sort()).toEqual([0, 450]);
    expect(await api.list(`${path}?platform=winch&limit=200`)).toMatchObject(items);
    await expect.poll(() => fed).toEqual(await api.list(`${path}?platform=winch`));

    // One pass, so one reading with noise 0.2 against a prior of sd 1.5, which is about 31.3 there.
    const { nodes } = await api.get('campaigns/fjord/fields/salinity?depth=1.5');
    const node = nodes.lat.findIndex(
      (lat, k) => Math.hypot(lat - items[0].lat, nodes.lon[k] - items[0].lon) < 1e-7,
    );
    expect(nodes.sd[node]).toBeCloseTo(0.198, 3);
    expect(nodes.mean[node]).toBeCloseTo(24.13, 1);
    expect(nodes.excursion[node]).toBeCloseTo(1);
  });

  it.each([
    [{ lat: 91 }, 'items[1].lat: must be at most 90, but is 91.'],
    [{ time: '27/05/2026' }, 'items[1].time: must be an ISO 8601 time'],
    [{ id: 'a\0b' }, 'items[1].id'],
    [{ values: { salinity: 'high' } }, 'items[1].values.salinity: must be a number'],
  ])('are refused together if one has %j', async (change, detail) => {
    const answer = await api.post(path, {
      items: [observation('good', { platform: 'net' }), observation('bad', change)],
    });
    expect(answer).toMatchObject({ status: 400, body: { detail: expect.stringContaining(detail) } });
    expect(await api.list(`${path}?platform=net`)).toEqual([]);
  });
});

describe('campaigns', () => {
  it('name uploaded files and never paths on the server', async () => {
    const document = fjord({ name: 'sund', vehicles: [], area: { boundary: { file: 'package.json' } } });
    expect((await api.post('campaigns', document)).body.detail).toContain(
      'no file "package.json" has been uploaded',
    );
    await api.request(
      'PUT',
      'files/package.json',
      ['lat,lon', ...box(0, 0, 600, 600).map(({ lat, lon }) => `${lat},${lon}`)].join('\n'),
    );
    const created = await api.request('POST', 'campaigns', stringify(document), {
      'content-type': 'application/yaml',
    });
    expect(created).toMatchObject({ status: 201, body: { name: 'sund', document } });
    expect((await api.post('campaigns', document)).status).toBe(409);
    expect((await api.list('campaigns?limit=1')).map(({ name }) => name)).toEqual(['fjord', 'sund']);
  });

  it('keep their readings when their settings change', async () => {
    await api.post('campaigns', fjord({ name: 'vik', vehicles: [] }));
    await api.post('campaigns/vik/observations', { items: [observation('1')] });
    await api.request('PUT', 'campaigns/vik', fjord({ name: 'vik', vehicles: [], field: { noise: 0.01 } }));
    expect(Math.min(...(await api.get('campaigns/vik/fields/salinity')).nodes.sd)).toBeCloseTo(0.01, 4);
  });

  it.each([
    ['campaigns/none/observations', 404, 'no campaign "none"'],
    ['campaigns/fjord/fields/salt', 404, 'salinity'],
    ['campaigns/fjord/fields/salinity?depth=7', 422, '0.5, 1.5'],
    ['campaigns/fjord/observations?cursor=x', 400, 'cursor'],
    ['nowhere', 404, 'openapi.json'],
  ])('GET %s is a %i', async (path, status, detail) => {
    expect(await api.get(path)).toMatchObject({ status, detail: expect.stringContaining(detail) });
  });
});

describe('quality control', () => {
  beforeAll(() => api.post('campaigns', fjord({ name: 'tank', vehicles: [] })));
  const stored = (platform) => api.list(`campaigns/tank/observations?platform=${platform}&limit=1000`);
  const item = (platform, k, salinity) =>
    observation(`${platform}/${k}`, {
      platform,
      time: new Date(Date.UTC(2024, 5, 1) + 1000 * k).toISOString(),
      values: { salinity },
    });

  it('flags live readings that come one at a time as it does a batch', async () => {
    const values = [30, 30.1, 12, 30, 30.2, 9, 9.1, 9];
    for (const [k, value] of values.entries())
      await api.post('campaigns/tank/observations', { items: [item('live', k, value)] });
    await api.post('campaigns/tank/observations', {
      items: values.map((value, k) => item('batch', k, value)),
    });
    for (const platform of ['live', 'batch'])
      expect((await stored(platform)).map(({ flags }) => flags.salinity)).toEqual([1, 1, 4, 3, 1, 3, 1, 1]);
  });

  it('finds a flat line that began many batches ago', async () => {
    for (let from = 0; from < 1000; from += 100)
      await api.post('campaigns/tank/observations', {
        items: Array.from({ length: 100 }, (_, k) => item('stuck', from + k, 30)),
      });
    const flags = (await stored('stuck')).map((reading) => reading.flags.salinity);
    expect([flags.indexOf(3), flags.indexOf(4), flags.lastIndexOf(3)]).toEqual([121, 901, 900]);
  });
});
