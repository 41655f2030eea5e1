import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { drawWaves } from '#lib/field/draw-waves';
import { seededRandom } from '#lib/core/numerics/random';
import { at, box, fjord, open } from '#test/campaigns';
import { expectSame, krige } from '#test/dense';
import { finished, halocline, scratch } from '#test/processes';

const folder = scratch();
const write = (name, text) => writeFileSync(join(folder, name), text);
const run = (...args) => finished(halocline(args, { cwd: folder }));
const csv = (heading, rows) => [heading, ...rows.map((row) => row.join())].join('\n');
const cells = ({ time, east, north, depth }) => [
  new Date(1000 * time).toISOString(),
  at(east, north).lat,
  at(east, north).lon,
  depth,
];

const settings = {
  model: 'points',
  prior: 28,
  covariance: { sd: 1.5, range: { lateral: 300, depth: 4, time: 9000 } },
};
const {
  fields: [field],
} = await open(fjord({ field: settings }));
const random = seededRandom('predict');
const truth = drawWaves(field.covariance, random);
const places = Array.from({ length: 125 }, (_, k) => ({
  east: 700 * random.uniform(),
  north: 600 * random.uniform(),
  depth: 3 * random.uniform(),
  time: 1.7e9 + 100 * ((k * 37) % 125),
}));
const [points, readings] = [
  places.slice(0, 5),
  places.slice(5).map((place) => ({ ...place, value: 28 + truth(place) + 0.2 * random.normal() })),
];
write(
  'border.csv',
  csv(
    'lat,lon',
    box(0, 0, 600, 600).map(({ lat, lon }) => [lat, lon]),
  ),
);
write(
  'campaign.yaml',
  `# Ours.\n${stringify(fjord({ field: settings, area: { boundary: { file: 'border.csv' } } }))}`,
);
write('points.csv', csv('time,lat,lon,depth', points.map(cells)));
write(
  'readings.csv',
  csv(
    'time,lat,lon,depth,salinity',
    readings.map((reading) => [...cells(reading), reading.value]),
  ),
);
const DATA = ['--field', 'salinity', '--observations', 'readings.csv'];

it('predicts a row for each point, in order, as dense kriging does', async () => {
  const { stdout } = await run('predict', 'campaign.yaml', ...DATA, '--at', 'points.csv');
  const [heading, ...rows] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(heading.join()).toBe('time,lat,lon,depth,mean,sd');
  expect(rows.map((row) => row[0])).toEqual(points.map((point) => cells(point)[0]));
  expectSame(
    { mean: rows.map((row) => Number(row[4])), variance: rows.map((row) => row[5] ** 2) },
    krige(field, points, readings),
    1e-6,
  );
});

it('fits, shows progress and scores, and writes a campaign that runs from another folder', async () => {
  mkdirSync(join(folder, 'out'));
  const { code, stdout, stderr } = await run(
    'fit',
    'campaign.yaml',
    ...DATA,
    '--method',
    'likelihood',
    '--write',
    'out/fitted.yaml',
  );
  expect([code, stderr]).toEqual([0, expect.stringContaining('Fitting')]);
  const text = readFileSync(join(folder, 'out/fitted.yaml'), 'utf8');
  expect(text).toContain('# Ours.');
  expect(stdout).toMatch(
    new RegExp(`covariance.sd +1.5 +${parse(text).fields.salinity.covariance.sd}\n[^]*withheld RMSE`),
  );
  expect((await run('predict', 'out/fitted.yaml', ...DATA, '--at', 'points.csv')).code).toBe(0);
});

write('holed.csv', 'lat,lon,depth\n63.45,10.4,1\n63.45,10.4,\n');
write('warm.csv', csv('time,lat,lon,depth,temperature', [[...cells(points[0]), 9]]));
write('one.csv', csv('time,lat,lon,depth,salinity', [[...cells(points[0]), 29]]));

it.each([
  [['predict', '--field', 'salinty', '--at', 'points.csv'], 'Did you mean "salinity"?'],
  [['predict', '--at', 'holed.csv'], 'holed.csv, line 3: depth is missing'],
  [
    ['predict', '--observations', 'warm.csv', '--at', 'points.csv'],
    'no values of salinity, only of temperature',
  ],
  [['fit', '--observations', 'one.csv'], 'at least 10 readings'],
  [['fit', ...DATA, '--write', 'nowhere/x.yaml'], 'cannot write nowhere/x.yaml'],
  [['fit', '--ocean-model', 'readings.csv'], 'Set its model to gmrf'],
])('refuses %j', async ([command, ...args], message) => {
  const { code, stdout, stderr } = await run(command, 'campaign.yaml', ...args);
  expect([code, stdout, stderr]).toEqual([1, '', expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/\n\s+at /);
});

it('adds the noise of a new reading with --with-noise', async () => {
  const args = ['predict', 'campaign.yaml', '--at', 'points.csv'];
  const [plain, noisy] = [await run(...args), await run(...args, '--with-noise')].map(({ stdout }) =>
    Number(stdout.trim().split(',').at(-1)),
  );
  expect([plain, noisy]).toEqual([1.5, expect.closeTo(Math.hypot(1.5, field.noise), 8)]);
});

it('fits a field that gives no parameters, says what it learnt, and starts the next mission from that', async () => {
  write('unknown.yaml', stringify({ ...fjord({ vehicles: [] }), fields: { salinity: { prior: 27 } } }));
  write(
    'track.csv',
    csv(
      'time,lat,lon,depth,salinity',
      readings.map((each) => [...cells(each), each.value]),
    ),
  );
  const { stdout } = await run(
    'fit',
    'unknown.yaml',
    '--observations',
    'track.csv',
    '--write',
    'learnt.yaml',
  );
  expect(stdout).toMatch(
    /informs the map for about \d+ m[^]*prior is typically off by[^]*held on \d+% of 120 withheld/,
  );
  const { start } = parse(readFileSync(join(folder, 'learnt.yaml'), 'utf8')).fields.salinity.covariance.auto;
  const next = await run('predict', 'learnt.yaml', '--at', 'points.csv');
  expect(Number(next.stdout.trim().split(',').at(-1))).toBeGreaterThan(
    Math.hypot(start.levelSd, start.profileSd),
  );
});

it('maps a flat bed as flat, though it was sounded at high and at low water', async () => {
  const [high, low, later] = [0, 22_000, 30_000].map((time, k) =>
    cells({ time: 1.7e9 + time, east: 200, north: 200 + 50 * k, depth: 0 }),
  );
  const bathymetry = { prior: 10, noise: 0.1, covariance: { sd: 2, range: { lateral: 300 } } };
  write(
    'tide.yaml',
    stringify({ name: 'tide', area: fjord().area, fields: { bathymetry }, waterLevel: { file: 'tide.csv' } }),
  );
  write(
    'tide.csv',
    csv('time,level (m)', [
      [high[0], 1.5],
      [low[0], -1.5],
    ]),
  );
  write(
    'soundings.csv',
    csv('time,lat,lon,depth,bathymetry', [
      [...high, 11.5],
      [...low, 8.5],
      [...later, 9],
    ]),
  );
  const { stdout, stderr } = await run(
    'predict',
    'tide.yaml',
    '--observations',
    'soundings.csv',
    '--at',
    'soundings.csv',
  );
  const means = stdout
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',')[4]));
  expect(means).toEqual([10, 10, 10]);
  expect(stderr).toMatch(/1 soundings are from times that waterLevel does not cover/);
});
