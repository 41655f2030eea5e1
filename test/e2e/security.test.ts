import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { io } from 'socket.io-client';
import { describe, expect, it } from 'vitest';
import { freePort } from '#runtime/system/ports';
import { findEmbeddedPostgres } from '#runtime/system/postgres/embedded-postgres';
import { at, fjord } from '#test/campaigns';
import { afterFile, client, finished, halocline, TOKEN, up, writeCampaign } from '#test/processes';

const platform = (name) => ({ ...fjord().vehicles[0], name, control: 'manual', link: { type: 'http' } });
const document = fjord({ vehicles: [platform('a'), platform('b')] });
const running = await up([writeCampaign(document)], {
  env: {
    NODE_OPTIONS: `--import ${JSON.stringify(join(import.meta.dirname, 'route-probe.js'))}`,
    HALOCLINE_LINK_PORT: 0,
    HALOCLINE_ABORT_TOKEN: 'abort-secret',
    HALOCLINE_ORIGINS: 'https://room.test',
    HALOCLINE_LOG_LEVEL: 'debug',
  },
});
const { api: admin, url } = running;
const [, gateway] = await running.prints(/Vehicles report to (\S+)\/links/);
const tokens = { nobody: '', stranger: 'not-a-token' };
for (const role of ['viewer', 'operator', 'admin'])
  tokens[role] = (await admin.post('tokens', { name: `the-${role}`, role })).body.token;
tokens.vehicle = (await admin.post('campaigns/fjord/vehicles/a/token')).body.token;
tokens.abort = 'abort-secret';
const operator = client(url, tokens.operator);

async function statusOf(method, address, token, body) {
  const headers = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(body && { 'content-type': 'application/json' }),
  };
  const response = await fetch(address, { method, headers, body: body && JSON.stringify(body) });
  await response.arrayBuffer();
  return response.status;
}
const report = (vehicle, body) =>
  statusOf('POST', `${gateway}/links/v1/campaigns/fjord/vehicles/${vehicle}/report`, tokens.vehicle, body);

describe('the route table', () => {
  const routes = [...running.stdout.matchAll(/^route (\w+) (\S+)$/gm)].map(([, method, path]) => ({
    method,
    path,
  }));
  const under = (prefix) => routes.filter(({ path }) => path.startsWith(prefix));

  /** The policy, written apart from the routes' own settings. The first match holds. */
  const POLICY = [
    [/^POST \/session$/, 'anyone'],
    [/^\w+ \/session/, 'viewer'],
    [/^(GET|HEAD) \/users$/, 'operator'],
    [/^\w+ \/(users|tokens|audit|set-aside|journal-files)|\/(token|webhook|journal)(\/|$)/, 'admin'],
    [/^(DELETE \/campaigns\/:campaign|PUT \/installation\/maps)$/, 'admin'],
    [/^(GET|HEAD) /, 'viewer'],
    // A query whose points are too many for an address.
    [/^POST .*\/trajectory$/, 'viewer'],
    [/./, 'operator'],
  ];
  const RANKS = ['anyone', 'viewer', 'operator', 'admin'];

  it.each(Object.keys(tokens))('of control lets %s do just what the policy says', async (caller) => {
    expect(under('/api/v1').length).toBeGreaterThan(80);
    for (const { method, path } of under('/api/v1')) {
      const route = `${method} ${path.slice('/api/v1'.length)}`;
      const needed = RANKS.indexOf(POLICY.find(([pattern]) => pattern.test(route))[1]);
      const rank = Math.max(0, RANKS.indexOf(caller));
      // Nothing has this name, so a call that is let in changes nothing.
      const status = await statusOf(method, url + path.replace(/:\w+|\*/g, 'nothing'), tokens[caller]);
      const outcome = [401, 403].includes(status) || status >= 500 ? status : 'let in';
      expect([route, outcome]).toEqual([route, rank >= needed ? 'let in' : rank === 0 ? 401 : 403]);
    }
  });

  it.each(Object.keys(tokens))('of the gateway lets %s in only by its own door', async (caller) => {
    const doors = { vehicle: ['report', 'sync'], abort: ['abort'] }[caller] ?? [];
    expect(under('/links').length).toBeGreaterThanOrEqual(5);
    for (const { method, path } of under('/links')) {
      const address = gateway + path.replace(':campaign', 'fjord').replace(':vehicle', 'a');
      const status = await statusOf(method, address, tokens[caller], {});
      expect([path, status !== 401]).toEqual([path, doors.includes(path.split('/').at(-1))]);
    }
  });

  it('has nothing else but the health checks and the pages', () => {
    const rest = routes.filter(({ path }) => !/^\/(api\/v1|links)\//.test(path));
    expect(new Set(rest.map(({ path }) => path))).toEqual(new Set(['/healthz', '/readyz', '/metrics', '/*']));
    expect(new Set(rest.map(({ method }) => method))).toEqual(new Set(['GET', 'HEAD']));
  });
});

it("a vehicle's token writes only that vehicle's data", async () => {
  const reading = { id: 'b/1', time: '2026-05-27T08:29:00Z', ...at(100, 100), values: { salinity: 27 } };
  expect(await report('b', { observations: [reading] })).toBe(401);
  expect(await report('a', { observations: [{ ...reading, platform: 'b' }] })).toBe(400);
  expect(await report('a', { observations: [reading] })).toBe(200);
  await expect
    .poll(() => admin.list('campaigns/fjord/observations'))
    .toMatchObject([{ id: 'a/b/1', platform: 'a' }]);
});

it('only an admin sets an address that is dialled', async () => {
  const dialling = (link, kind) => ({
    ...document,
    vehicles: [platform('a'), { ...platform('b'), kind, link }],
  });
  for (const changed of [
    dialling({ type: 'imc-tcp', host: '127.0.0.1', port: 9 }),
    dialling({ type: 'mavlink', host: '127.0.0.1', port: 9 }, 'asv'),
    dialling({ type: 'iridium', imei: '000000000000001', imcId: 30 }),
    { ...document, fleet: { ais: { transport: 'tcp', port: 9 } } },
  ]) {
    for (const refused of [
      await operator.request('PUT', 'campaigns/fjord', changed),
      await operator.post('campaigns', { ...changed, name: 'another' }),
    ])
      expect([refused.status, refused.body.detail]).toEqual([403, expect.stringContaining('Only an admin')]);
  }
  expect((await operator.request('PUT', 'campaigns/fjord/webhook', { url })).status).toBe(403);
  expect((await admin.list('campaigns')).map(({ name }) => name)).toEqual(['fjord']);

  // What an admin has set, an operator may leave as it is.
  const real = { ...dialling({ type: 'iridium', imei: '000000000000001', imcId: 30 }), name: 'real' };
  expect((await admin.post('campaigns', real)).status).toBe(201);
  expect((await operator.request('PUT', 'campaigns/real', { ...real, description: 'Day two.' })).status).toBe(
    200,
  );
});

it("an operator can put no link before or after an admin's, and cannot take it away", async () => {
  const [theirs, mine] = [await freePort(), await freePort()].map((port) => ({
    type: 'imc-tcp',
    host: '127.0.0.1',
    port,
    ftp: false,
  }));
  const withLinks = (...links) => ({
    ...document,
    name: 'dialled',
    vehicles: [{ ...platform('a'), link: undefined, links }],
  });
  expect((await admin.post('campaigns', withLinks(theirs))).status).toBe(201);
  for (const links of [[mine, theirs], [theirs, mine], [{ ...theirs, ftp: true }], [{ type: 'http' }]])
    expect((await operator.request('PUT', 'campaigns/dialled', withLinks(...links))).status).toBe(403);
});

describe('browsers', () => {
  it.each([
    ['https://elsewhere.test', false],
    ['null', false],
    ['https://room.test', true],
    ['its own', true],
  ])('from %s may change things and follow the feed: %s', async (name, isAllowed) => {
    const origin = name === 'its own' ? url : name;
    const { status, headers } = await admin.request(
      'POST',
      'campaigns/fjord/observations',
      { items: [] },
      { origin },
    );
    expect([status, headers.get('set-cookie')]).toEqual([isAllowed ? 200 : 403, null]);
    const socket = io(url, {
      auth: { token: TOKEN },
      extraHeaders: { origin },
      transports: ['websocket'],
      forceNew: true,
    });
    afterFile(() => socket.close());
    const outcomes = ['connect', 'connect_error'].map((event) => once(socket, event).then(() => event));
    expect(await Promise.race(outcomes)).toBe(isAllowed ? 'connect' : 'connect_error');
  });

  it("run only the control room's own scripts", async () => {
    const page = await fetch(url);
    const allowed = /script-src ([^;]*)/.exec(page.headers.get('content-security-policy'))[1].split(' ');
    const inline = [...(await page.text()).matchAll(/<script>([^]+?)<\/script>/g)];
    expect(inline.length).toBeGreaterThan(0);
    for (const [, script] of inline)
      expect(allowed).toContain(`'sha256-${createHash('sha256').update(script).digest('base64')}'`);
    expect(allowed.filter((source) => !source.startsWith("'sha256-"))).toEqual(["'self'"]);
  });
});

describe('limits', () => {
  const [json, yaml] = ['json', 'yaml'].map((type) => ({ 'content-type': `application/${type}` }));
  const circle = Array.from({ length: 10_001 }, (_, k) =>
    at(300 * Math.cos(k / 1592), 300 * Math.sin(k / 1592)),
  );
  const aliases = Array.from({ length: 30 }, (_, k) => `a${k + 1}: &a${k + 1} [*a${k}, *a${k}, *a${k}]`);

  it.each([
    ['a large body', ' '.repeat(17 * 2 ** 20), json, 413, 'over the limit'],
    ['deep JSON', '['.repeat(1e6), json, 422, 'limit of 64 levels'],
    ['deep YAML', `name: ${'['.repeat(1e6)}`, yaml, 422, 'limit of 64 levels'],
    ['large YAML', `name: x\n${'# comment\n'.repeat(500_000)}`, yaml, 413, 'over the limit'],
    ['YAML that multiplies', ['a0: &a0 x', ...aliases].join('\n'), yaml, 422, 'alias'],
    ['a long polygon', fjord({ area: { boundary: circle } }), {}, 400, '10000'],
    ['a fine grid', fjord({ area: { spacing: 0.1 } }), {}, 400, 'spacing'],
  ])('refuse %s', async (_, body, headers, status, cause) => {
    const answer = await admin.request('POST', 'campaigns', body, headers);
    expect([answer.status, answer.body.detail.replaceAll(',', '')]).toEqual([
      status,
      expect.stringContaining(cause),
    ]);
  });

  it('take brackets within text as text', async () => {
    expect((await admin.post('campaigns/fjord/logbook', { text: `\\"${'['.repeat(100)}` })).status).toBe(201);
  });
});

it('keeps no password or token as it is, in the log, the database or a backup', async () => {
  const user = { name: 'kari', password: 'a secret phrase' };
  await admin.post('users', { ...user, role: 'viewer' });
  const guess = 'a wrong guess';
  expect((await admin.post('session', { ...user, password: guess })).status).toBe(401);
  const session = (await admin.post('session', user)).body.token;
  const file = join(running.data, 'all.backup');
  expect((await finished(halocline(['backup', file, '--data', running.data]))).code).toBe(0);
  const databaseUrl = await findEmbeddedPostgres(running.data);
  const sql = new pg.Client(databaseUrl);
  await sql.connect();
  const { rows } = await sql
    .query("SELECT schema_to_xml('public', true, false, '')::text AS tables")
    .finally(() => sql.end());
  const everything = [running.stderr, rows[0].tables, gunzipSync(readFileSync(file)).toString()];
  expect(everything.slice(1)).toEqual([expect.stringContaining('kari'), expect.stringContaining('kari')]);
  const secrets = [
    user.password,
    guess,
    session,
    TOKEN,
    new URL(databaseUrl).password,
    ...Object.values(tokens).filter(Boolean),
  ];
  for (const secret of secrets)
    for (const form of [secret, Buffer.from(secret).toString('hex')])
      expect(everything.some((text) => text.includes(form))).toBe(false);
});
