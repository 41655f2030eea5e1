// A campaign's life from the command line, across restarts, and with nothing running.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { at, fjord } from '#test/campaigns';
import { afterFile, finished, halocline, scratch, up, writeCampaign } from '#test/processes';

const cwd = scratch();
const runOn =
  (data) =>
  (...args) =>
    finished(halocline([...args, '--data', data], { cwd }));

it('a copy does not dial the vehicle after a restart, and a stopped folder is exported without dialling it', async () => {
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket.on('error', () => undefined).resume())).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  afterFile(() => void server.close());
  const link = { type: 'imc-tcp', host: '127.0.0.1', port: server.address().port };
  const document = fjord({ vehicle: { link, control: 'manual' } });
  const first = await up([writeCampaign(document)]);
  await first.api.post('campaigns', { ...document, name: 'copy' });
  const reading = {
    id: 'cast',
    platform: 'winch',
    time: new Date().toISOString(),
    ...at(100, 100),
    values: { salinity: 27.1 },
  };
  await first.api.post('campaigns/fjord/observations', { items: [reading] });
  await expect.poll(() => sockets.length).toBeGreaterThan(0);
  await first.stop();

  const [run, calls] = [runOn(first.data), sockets.length];
  expect(await run('export', '--campaign', 'fjord', '-o', 'all.csv')).toMatchObject({ code: 0 });
  expect(readFileSync(join(cwd, 'all.csv'), 'utf8')).toContain('27.1');
  expect(await run('report', '--campaign', 'fjord', '-o', 'report.html')).toMatchObject({ code: 0 });
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('winch');
  expect(sockets).toHaveLength(calls);

  const { api } = await up([], { data: first.data });
  await expect.poll(() => sockets.length).toBeGreaterThan(calls);
  expect(await api.get('campaigns/copy/vehicles/auv-1')).toMatchObject({
    held: false,
    holder: { campaign: 'fjord' },
    links: [],
  });
  expect(await run('take', 'auv-1', '--campaign', 'copy')).toMatchObject({
    code: 0,
    stdout: 'copy holds auv-1.\n',
  });
  expect(await run('finish', 'fjord')).toMatchObject({ code: 0 });
  expect(await run('delete', 'fjord')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--confirm fjord'),
  });
  expect(await run('delete', 'fjord', '--confirm', 'fjord')).toMatchObject({ code: 0 });
  expect(await api.list('campaigns')).toMatchObject([{ name: 'copy' }]);
});

it('in a rehearsal, changes of settings lose no reading, and the vehicles end where they started', async () => {
  const auv = { ...fjord().vehicles[0], end: 'start', budget: { distance: 700 } };
  const vehicles = [auv, { ...auv, name: 'auv-2', start: at(500, 100), link: { type: 'onboard' } }];
  const { api, data } = await up([writeCampaign(fjord({ vehicles })), '--simulate', '--speed', '30']);
  const views = () => api.list('campaigns/fjord/vehicles');
  let changes = 0;
  await expect
    .poll(
      async () => {
        await api.request('PATCH', 'campaigns/fjord', { alarms: { battery: 11 + (++changes % 9) } });
        return (await views()).map(({ planner }) => planner?.outcome);
      },
      { interval: 1500, timeout: 300_000 },
    )
    .toEqual(['finished', 'finished']);
  expect(changes).toBeGreaterThan(3);

  for (const [k, { name, position }] of (await views()).entries()) {
    expect(geodesicDistance(position, vehicles[k].start), name).toBeLessThan(40);
    const readings = await api.list(`campaigns/fjord/observations?platform=${name}`);
    const times = [...new Set(readings.map(({ time }) => Date.parse(time) / 1000))].sort((a, b) => a - b);
    expect(times.length, name).toBeGreaterThan(200);
    expect(Math.max(...times.slice(1).map((time, n) => time - times[n])), name).toBeLessThan(5);
  }
  const run = runOn(data);
  expect(await run('check', 'auv-1')).toMatchObject({ stdout: expect.stringMatching(/pass +way-home/) });
  expect(await run('recover', 'auv-1')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('is recovered'),
  });
  expect(JSON.parse((await run('sorties', '--json')).stdout)).toHaveLength(2);
  expect(await run('report', '--sortie', '1', '-o', 'sortie.html')).toMatchObject({ code: 0 });
});
