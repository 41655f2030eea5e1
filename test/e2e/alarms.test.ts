import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { freePort } from '#runtime/system/ports';
import { aisSentence } from '#test/ais';
import { at, box } from '#test/campaigns';
import { upWithPlatforms } from '#test/platforms';
import { afterFile, client } from '#test/processes';

let shore, api, aisPort, hookUrl;
const hook = { posts: [], status: 200, refused: 0 };
const alarms = async (kind, subject) =>
  (await api.list('campaigns/fjord/alarms')).filter(
    (alarm) => alarm.kind === kind && alarm.subject === subject,
  );
const raised = async (kind, subject) => {
  await expect.poll(() => alarms(kind, subject)).not.toEqual([]);
  return (await alarms(kind, subject)).at(-1);
};
const cleared = (kind, subject) =>
  expect.poll(async () => (await alarms(kind, subject)).at(-1).clearedAt).not.toBeNull();

beforeAll(async () => {
  const server = createServer(async (request, response) => {
    const body = await json(request);
    if (hook.status === 200) hook.posts.push(body);
    else hook.refused++;
    response.writeHead(hook.status).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  afterFile(() => server.close());
  hookUrl = `http://127.0.0.1:${server.address().port}/secret-path`;
  aisPort = await freePort();
  shore = await upWithPlatforms(['a', 'b', 'c'], {
    fleet: { ais: { transport: 'udp', port: aisPort, clearance: 60, silence: 0 } },
  });
  ({ api } = shore);
});

it('lets only an admin set the webhook, and keeps its path out of the journal', async () => {
  const operator = client(
    shore.url,
    (await api.post('tokens', { name: 'olga', role: 'operator' })).body.token,
  );
  expect((await operator.request('PUT', 'campaigns/fjord/webhook', { url: hookUrl })).status).toBe(403);
  expect((await operator.request('GET', 'campaigns/fjord/webhook')).status).toBe(403);
  for (const url of ['file:///hook', 'nonsense'])
    expect((await api.request('PUT', 'campaigns/fjord/webhook', { url })).body.detail).toMatch(
      /http or https/,
    );
  expect((await api.request('PUT', 'campaigns/fjord/webhook', { url: hookUrl })).status).toBe(200);
  const [action] = await operator.list('campaigns/fjord/actions');
  expect(action).toMatchObject({ actor: 'admin', text: `Alarms are posted to ${new URL(hookUrl).origin}.` });
});

it('raises, acknowledges and clears, and the webhook misses none of it while it is down', async () => {
  hook.status = 503;
  await shore.report('a', { positions: [shore.fix(100, 100)], battery: 12 });
  const { id, message } = await raised('battery', 'a');
  expect(message).toBe('a has 12% of its battery left.');
  expect((await api.post(`campaigns/fjord/alarms/${id}/acknowledge`)).body.acknowledged.actor).toBe('admin');
  await shore.report('a', { battery: 90 });
  await cleared('battery', 'a');
  await expect.poll(async () => (await api.get('campaigns/fjord/webhook')).failure).toBe('It answered 503.');
  hook.status = 200;
  await expect
    .poll(() => hook.posts.map(({ stage, alarm }) => [stage, alarm.id]))
    .toEqual([
      ['raised', id],
      ['acknowledged', id],
      ['cleared', id],
    ]);
});

it('raises a new alarm each time that a vehicle leaves the area', async () => {
  // One fix so far from the last is taken for false.
  const moveTo = async (east, north) => {
    for (let fixes = 0; fixes < 12; fixes++, await sleep(20)) await shore.moveTo('a', east, north);
  };
  await moveTo(-40, 100);
  expect((await raised('outside', 'a')).message).toBe('a is outside the area.');
  await moveTo(100, 100);
  await cleared('outside', 'a');
  await moveTo(300, 300);
  await expect
    .poll(async () => (await alarms('outside', 'a')).at(1)?.message)
    .toBe('a is inside keep-out 1.');
});

it('raises one for a failed command, which stays until it is acknowledged', async () => {
  await shore.moveTo('b', 100, 100);
  await expect.poll(async () => (await api.get('campaigns/fjord/vehicles/b')).position).not.toBeNull();
  const { id } = (await api.post('campaigns/fjord/commands', { vehicle: 'b', type: 'goto', ...at(100, 200) }))
    .body;
  await expect.poll(async () => (await shore.report('b', {})).commands).toHaveLength(1);
  await shore.report('b', { commands: [{ id, stage: 'failed', reason: 'Thruster <jammed>.' }] });
  const alarm = await raised('command', 'b');
  expect(alarm).toMatchObject({ message: expect.stringContaining('Thruster <jammed>.'), clearedAt: null });
  await expect
    .poll(() => hook.posts.find((post) => post.alarm.id === alarm.id)?.text)
    .toContain('&lt;jammed&gt;');
  await api.post(`campaigns/fjord/alarms/${alarm.id}/acknowledge`);
  await cleared('command', 'b');
});

it('raises one for a ship that is closing, and none for one that is going away', async () => {
  const socket = createSocket('udp4');
  afterFile(() => socket.close());
  await expect
    .poll(() => {
      for (const [mmsi, course] of [
        [257000001, 90],
        [257000002, 270],
      ])
        socket.send(aisSentence({ mmsi, ...at(-500, 100), knots: 10, course }), aisPort, '127.0.0.1');
      return api.list('campaigns/fjord/traffic');
    })
    .toHaveLength(2);
  await raised('traffic', 'b');
  expect((await alarms('traffic', 'b')).map(({ message }) => message)).toEqual([
    'b is 600 m from ship 257000001, whose course passes within 0 m.',
  ]);
});

it('raises one when a new keep-out lies across a running plan', async () => {
  await shore.moveTo('c', 100, 500);
  await expect.poll(async () => (await api.get('campaigns/fjord/vehicles/c')).position).not.toBeNull();
  const { id } = (await api.post('campaigns/fjord/commands', { vehicle: 'c', type: 'goto', ...at(500, 500) }))
    .body;
  await expect.poll(async () => (await shore.report('c', {})).commands).toHaveLength(1);
  await shore.report('c', { commands: [{ id, stage: 'executing' }] });
  await expect.poll(async () => (await api.get(`campaigns/fjord/commands/${id}`)).stage).toBe('executing');
  expect(await alarms('unsafe-plan', 'c')).toEqual([]);
  await api.request('PATCH', 'campaigns/fjord', { keepOut: [box(280, 480, 320, 520)] });
  expect((await raised('unsafe-plan', 'c')).message).toContain('passes inside keep-out 1 after 180 m');
});

it('raises one for a sensor that fails quality control, and one for a model that is too sure', async () => {
  const start = Date.now() - 3_600_000;
  const readings = (count, value) =>
    Array.from({ length: count }, (_, k) => ({
      id: String(k),
      ...shore.fix(50 + 2 * k, 50 + (k % 7) * 20, {
        time: new Date(start + 20_000 * k).toISOString(),
        depth: 0.5,
      }),
      values: { salinity: value(k) },
    }));
  await shore.report('a', { observations: readings(40, (k) => 900 + k) });
  expect((await raised('sensor', 'a')).message).toBe("40 of a's last 40 salinity readings are out of range.");

  const parameters = { covariance: { sd: 0.01, range: { lateral: 300 } }, noise: 0.01 };
  await api.request('PUT', 'campaigns/fjord/fields/salinity/parameters', parameters);
  await shore.report('b', { observations: readings(150, (k) => 20 + Math.sin(k / 9)) });
  expect((await raised('calibration', 'salinity')).message).toMatch(/too sure/);
  expect(await alarms('sensor', 'b')).toEqual([]);
});

it('raises one for silence, and repeats none after a restart', async () => {
  expect(await alarms('overdue', 'c')).toEqual([]);
  await api.request('PATCH', 'campaigns/fjord', { alarms: { overdueRemote: 5 } });
  for (const name of ['a', 'b']) await raised('overdue', name);
  await shore.stop();
  await shore.restart();
  await shore.report('c', { battery: 5 });
  await raised('battery', 'c');
  for (const [kind, subject] of [
    ['overdue', 'a'],
    ['sensor', 'a'],
    ['command', 'b'],
  ])
    expect(await alarms(kind, subject)).toHaveLength(1);
});
