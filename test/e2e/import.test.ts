import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { fjord, ORIGIN } from '#test/campaigns';
import { finished, halocline, scratch, up, writeCampaign } from '#test/processes';

const START = Date.UTC(2024, 5, 1) / 1000;
const folder = scratch();
const campaign = writeCampaign(fjord({ vehicles: [] }));
let server;
beforeAll(async () => void (server = await up([campaign])));

function write(name, rows, heading = 'time,lat,lon,depth,salinity') {
  writeFileSync(join(folder, name), [heading, ...rows].join('\n'));
  return join(folder, name);
}
const row = (k, salinity = 27 + (k % 7) / 10) => [START + k, ORIGIN.lat, ORIGIN.lon, 1, salinity].join();
const rows = (from, count) => Array.from({ length: count }, (_, k) => row(from + k));
const run = (...args) => finished(halocline(['import', ...args, '--data', server.data]));
const stored = (platform) => server.api.list(`campaigns/fjord/observations?platform=${platform}&limit=1000`);
const item = (platform, k, salinity) => ({
  id: `${platform}/${k}`,
  platform,
  time: new Date((START + k) * 1000).toISOString(),
  ...ORIGIN,
  depth: 1,
  values: { salinity },
});

it('reports what it read, flagged and skipped, and stores a file once under any name', async () => {
  // The front lies on the edge between two batches.
  const lines = [
    ...rows(0, 1999),
    row(1999, 10),
    row(2000, 10.1),
    row(2001, 1999),
    row(2002, 'salty'),
    row(2003, ''),
    row(2004, 10),
  ];
  const first = await run(write('cast.csv', lines), '--json');
  expect(first.stderr).toMatch(/Reading.*Storing/s);
  expect(JSON.parse(first.stdout)).toMatchObject({
    ...{ read: 2005, stored: 2003, duplicates: 0, suspect: 1, failed: 1, skipped: 2 },
    reasons: [
      { reason: 'unreadable salinity', firstLine: 2004 },
      { reason: 'no values', rows: 1 },
    ],
  });
  const again = await run(
    write(
      'copy.csv',
      lines.map((line) => line.replaceAll(',', ';').replaceAll('.', ',')),
      'Time;Latitude;Longitude;Depth;PSAL',
    ),
  );
  expect(again.stdout).toContain('Read 2005 rows: 0 stored, 2003 already there, 2 skipped.');
  const items = await stored('cast');
  expect(items).toHaveLength(2003);
  expect(items[2001]).toMatchObject({
    values: { salinity: 1999 },
    flags: { salinity: 4 },
    findings: [{ test: 'grossRange' }],
  });
});

it('leaves nothing when a fault comes late in the file', async () => {
  const { code, stderr } = await run(write('broken.csv', [...rows(10_000, 5000), row(0, '"27')]));
  expect([code, await stored('broken')]).toEqual([1, []]);
  expect(stderr).toMatch(/broken.csv, line 5002: a quotation mark is never closed.*Nothing was imported/);
});

it('notices swapped coordinates, and says how to supply what a file lacks', async () => {
  const swapped = write('swapped.csv', rows(20_000, 3), 'time,lon,lat,depth,salinity');
  expect((await run(swapped)).stderr).toContain('--column lat="lon" --column lon="lat"');
  expect((await run(swapped, '--column', 'lat=lon', '--column', 'lon=lat')).stdout).toContain('3 stored');

  const bare = write('bare.csv', [`${START + 20_000.5},5`], 'time,copepods');
  expect((await run(bare)).stderr).toContain('--track FILE');
  await run(
    bare,
    '--track',
    write('track.csv', [`${START + 20_000},63,10,2`, `${START + 20_001},63.0001,10,4`], 'time,lat,lon,depth'),
  );
  expect(await stored('bare')).toMatchObject([
    { lat: expect.closeTo(63.00005, 8), depth: 3, values: { copepods: 5 } },
  ]);
});

it('completes a committed import after a kill, and shows nothing of an open one', async () => {
  const stage = async (platform, batches) => {
    const path = `campaigns/fjord/imports/${(await server.api.post('campaigns/fjord/imports')).body.id}`;
    for (let batch = 0; batch < batches; batch++) {
      const items = Array.from({ length: 1000 }, (_, k) =>
        item(platform, 1000 * batch + k, 27 + (k % 7) / 10),
      );
      await server.api.request('PUT', `${path}/batches/${batch}`, { items });
    }
    return path;
  };
  await stage('open', 1);
  const path = await stage('committed', 10);
  expect((await server.api.post(`${path}/commit`, { batches: 11 })).status).toBe(409);
  expect((await server.api.post(`${path}/commit`, { batches: 10 })).body.state).toBe('committed');
  await server.stop('SIGKILL');
  expect((await run(write('late.csv', rows(0, 1)))).stderr).toMatch(/not running.*halocline up/);

  server = await up([campaign], { data: server.data });
  await expect
    .poll(() => server.api.get(path))
    .toMatchObject({ state: 'done', stored: 10_000, duplicates: 0 });
  expect([(await stored('committed')).length, await stored('open')]).toEqual([10_000, []]);
});
