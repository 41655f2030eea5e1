import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { at, box, fjord } from '#test/campaigns';
import { startDatabase } from '#test/database';
import { client, finished, halocline, scratch, up, writeCampaign } from '#test/processes';

const folder = scratch();
const database = await startDatabase();
const env = { DATABASE_URL: database.url };
writeFileSync(
  join(folder, 'area.csv'),
  ['lat,lon', ...box(0, 0, 600, 600).map(({ lat, lon }) => `${lat},${lon}`)].join('\n'),
);
const [laptop, server] = await Promise.all([
  up([writeCampaign(fjord({ vehicles: [], area: { boundary: { file: 'area.csv' } } }), folder)]),
  up([writeCampaign(fjord({ name: 'resident', vehicles: [] }))], { env }),
]);
const run = (...args) => finished(halocline(args, { cwd: folder, env }));
const readings = (count, prefix) =>
  Array.from({ length: count }, (_, k) => ({
    id: `${prefix} \\.\n\t${k}`,
    platform: 'winch "Å"',
    time: new Date(Date.UTC(2026, 4, 27) + 1001 * k).toISOString(),
    ...at(100 + k / 7, 100),
    values: { salinity: 27 + Math.sin(k / 30) / 3 },
  }));
const user = { name: 'kari', password: 'kept by backup' };
await laptop.api.post('campaigns/fjord/observations', { items: readings(2500, 'first') });
await laptop.api.post('campaigns', fjord({ name: 'second', vehicles: [] }));
await laptop.api.post('users', { ...user, role: 'operator' });
const namesOn = async ({ api }) => (await api.list('campaigns')).map(({ name }) => name);

it('moves one campaign from a running laptop to a running server', async () => {
  expect(await run('backup', 'one', '--data', laptop.data, '--campaign', 'fjord')).toMatchObject({
    code: 0,
    stderr: '',
  });
  expect(statSync(join(folder, 'one')).mode & 0o777).toBe(0o600);

  const whole = readFileSync(join(folder, 'one'));
  writeFileSync(join(folder, 'cut'), whole.subarray(0, -6));
  writeFileSync(
    join(folder, 'flipped'),
    whole.map((byte, k) => (k === whole.length >> 1 ? byte ^ 1 : byte)),
  );
  for (const name of ['cut', 'flipped'])
    expect(await run('restore', name)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is damaged'),
    });
  expect(await namesOn(server)).toEqual(['resident']);

  expect(await run('restore', 'one')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Restored fjord'),
  });
  expect([await namesOn(server), await server.api.list('users')]).toEqual([['fjord', 'resident'], []]);
  await Promise.all(
    [laptop, server].map(({ api }) =>
      api.post('campaigns/fjord/observations', { items: readings(3, 'later') }),
    ),
  );
  const [here, there] = await Promise.all(
    [laptop, server].map(async ({ api }) => [
      (await api.get('campaigns/fjord')).area,
      await api.list('campaigns/fjord/observations'),
      (await api.get('campaigns/fjord/fields/salinity')).nodes.mean.map((mean) => mean.toFixed(6)),
    ]),
  );
  expect(there[1]).toHaveLength(2503);
  expect(there).toEqual(here);
});

it('backs up a stopped folder whole, and refuses to restore over a campaign', async () => {
  await laptop.stop();
  expect((await run('backup', 'all', '--data', laptop.data)).stdout).toContain('fjord, second');
  expect(await run('restore', 'all')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already a campaign "fjord"'),
  });
  expect(await namesOn(server)).toEqual(['fjord', 'resident']);

  const data = join(folder, 'new');
  expect((await run('restore', 'all', '--data', data)).code).toBe(0);
  const restored = await up([], { data });
  expect(await namesOn(restored)).toEqual(['fjord', 'second']);
  expect((await restored.api.post('session', user)).status).toBe(200);
  const oldLink = client(restored.url, /token=(\w+)/.exec(laptop.link)[1]);
  expect((await oldLink.request('GET', 'campaigns')).status).toBe(401);
});

it.each([
  [['backup', 'one'], 'add --force'],
  [['backup', 'x', '--campaign', 'fiord'], 'Did you mean "fjord"?'],
  [['backup', 'x', '--data', 'nowhere'], 'holds no database'],
  [['restore', 'area.csv'], 'not a Halocline backup'],
])('%j says what is wrong', async (args, cure) => {
  expect(await run(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining(cure) });
  expect([existsSync(join(folder, 'x')), existsSync(join(folder, 'nowhere'))]).toEqual([false, false]);
});
