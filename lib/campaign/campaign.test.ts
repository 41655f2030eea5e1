import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { z } from 'zod';
import { at, box, fjord, open } from '#test/campaigns';
import { campaignSchema } from './campaign-schema.js';
import { openCampaignText } from './campaign-text.js';
import { LINK_KINDS } from '#lib/links/registry';

const openText = (text) =>
  openCampaignText('c.yaml', Buffer.from(text), () => Promise.reject(new Error('no files')), LINK_KINDS);
const csv = (heading, rows) => [heading, ...rows.map((row) => Object.values(row).join())].join('\n');

it('needs little more than an area and a field', async () => {
  const campaign = await open({
    name: 'x',
    area: { boundary: box(0, 0, 600, 600) },
    fields: { depth: { prior: 3, covariance: { sd: 1, range: {} }, noise: 0.1 } },
  });
  expect(campaign.chart.lattice.nodes).toHaveLength(31 * 31);
  expect(campaign.vehicles).toEqual([]);
});

it('gives the same area from a closed CSV as from an open list', async () => {
  const corners = box(0, 0, 600, 600);
  const fromFile = await open(fjord({ area: { boundary: { file: 'a.csv' } } }), {
    'a.csv': csv('lat,lon', [...corners, corners[0]]),
  });
  expect(fromFile.chart.lattice.nodes).toEqual((await open(fjord())).chart.lattice.nodes);
});

it.each([
  { lat: -16.8, lon: 179.997 },
  { lat: 88, lon: 100 },
])('lays the same lattice at $lat, $lon', async (origin) => {
  expect((await open(fjord({ origin }))).chart.lattice.nodes.length).toBe(
    (await open(fjord())).chart.lattice.nodes.length,
  );
});

const plane = (east, north, depth) => 20 + east / 100 - north / 300 + depth;
const priorFile = (width) => {
  const places = [-20, 130, 410, width].flatMap((east) => [-20, 300, 620].map((north) => [east, north]));
  const rows = places.flatMap(([east, north]) =>
    [0, 3].map((depth) => ({ ...at(east, north), depth, value: plane(east, north, depth) })),
  );
  return { 'p.csv': csv('lat,lon,depth,salinity', rows) };
};

it('interpolates a prior from points, exactly where it is linear', async () => {
  const { fields, chart } = await open(fjord({ field: { prior: { file: 'p.csv' } } }), priorFile(620));
  for (const node of chart.lattice.nodes)
    expect(fields[0].prior(node)).toBeCloseTo(plane(node.east, node.north, node.depth), 6);
});

it('refuses a prior that does not cover the area, unless told to use the nearest value', async () => {
  await expect(open(fjord({ field: { prior: { file: 'p.csv' } } }), priorFile(420))).rejects.toThrow(
    /does not cover the area.*outside: nearest/,
  );
  await expect(
    open(fjord({ field: { prior: { file: 'p.csv' } }, area: { depths: [9] } }), priorFile(620)),
  ).rejects.toThrow(/layer at 9 m/);
  const { fields } = await open(
    fjord({ field: { prior: { file: 'p.csv', outside: 'nearest' } } }),
    priorFile(420),
  );
  expect(fields[0].prior({ east: 600, north: 300, depth: 0 })).toBeCloseTo(plane(420, 300, 0));
});

const [a, b, c, d] = box(0, 0, 600, 600);
it.each([
  [{ field: { treshold: 3 } }, 'fields.salinity: unknown key "treshold". Did you mean "threshold"?'],
  [
    { field: { prior: { file: 'p.csv', varaible: 's' } } },
    'fields.salinity.prior: unknown key "varaible". Did you mean "variable"?',
  ],
  [
    { field: { prior: 'salty' } },
    'fields.salinity.prior: must be a number, estimate, { profile: ... }, { file: NAME.csv }, { readings: ... } or { plume: ... }.',
  ],
  [{ field: { noise: undefined } }, 'fields.salinity.noise: is missing'],
  [{ vehicle: { speed: '1,5' } }, 'vehicles[0].speed: must be a number, but is "1,5"'],
  [{ vehicle: { control: 'atuo' } }, 'Did you mean "auto"?'],
  [
    { vehicle: { strategy: { name: 'myopc' } } },
    'vehicles[0].strategy.name: "myopc" is not supported. Did you mean "myopic"?',
  ],
  [
    { vehicle: { strategy: { name: 'myopic', field: 'salinty' } } },
    'there is no field "salinty". Did you mean "salinity"?',
  ],
  [{ vehicle: { strategy: { name: 'myopic', depths: [7] } } }, '7 is not a layer'],
  [
    { field: { threshold: undefined }, vehicle: { strategy: { name: 'myopic', criterion: 'eibv' } } },
    'eibv needs a threshold',
  ],
  [{ vehicle: { start: at(300, 300) } }, 'vehicles[0].start: is inside keep-out 1'],
  [{ vehicle: { end: at(500, 500), budget: { distance: 500 } } }, '500 m does not reach the end point'],
  [{ area: { boundary: [a, c, b, d] } }, 'area.boundary: the edges that start at points 1 and 3 cross'],
  [
    { area: { boundary: [a, b, { lat: 163, lon: 10 }] } },
    'area.boundary[2].lat: must be at most 90, but is 163',
  ],
  [{ area: { boundary: [a, b, { lat: c.lon, lon: c.lat }] } }, 'lat and lon are not swapped'],
  [{ area: { spacing: 0.01 } }, 'Use 2 m or more'],
  [{ name: '../x' }, 'name: use up to 64 letters'],
])('says what is wrong with %j', async (change, message) => {
  await expect(openText(stringify(fjord(change)))).rejects.toThrow(message);
});

it('names the file and the line', async () => {
  const text = stringify(fjord({ field: { treshold: 3 } }));
  const line = text.split('\n').findIndex((row) => row.includes('treshold')) + 1;
  await expect(openText(text)).rejects.toThrow(`c.yaml:${line}: fields.salinity`);
  await expect(openText('name: x\narea: [\n')).rejects.toThrow(/^c.yaml:\d: not valid YAML/);
  await expect(openText('')).rejects.toThrow('c.yaml: not a campaign');
});

it('publishes its schema (npm run schema rewrites the file)', () => {
  const published = readFileSync(new URL('../../docs/campaign.schema.json', import.meta.url), 'utf8');
  expect(JSON.parse(published)).toEqual(z.toJSONSchema(campaignSchema(LINK_KINDS), { io: 'input' }));
});
