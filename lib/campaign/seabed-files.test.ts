import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { writeClassic } from '#lib/data/formats/netcdf/write-classic';
import { at, box, fjord, open } from '#test/campaigns';
import { netcdfVariables } from '#test/data-files';
import { ROOT } from '#test/needs';

/** 20 m of water, and land 40 m high from 400 m east on. The points are 50 m apart. */
const SIDE = 17;
const eastOf = (i) => 50 * i - 100;
const depthAt = (i) => (eastOf(i) >= 400 ? -40 : 20);
const write = (sizes, definitions) =>
  writeClassic({ attributes: new Map(), variables: netcdfVariables(sizes, definitions) });
const grid = (name, factor, attributes, more) =>
  write(
    { lat: SIDE, lon: SIDE },
    {
      lat: ['lat', (j) => at(0, eastOf(j)).lat],
      lon: ['lon', (i) => at(eastOf(i), 0).lon],
      [name]: ['lat lon', (_, i) => factor * depthAt(i), attributes],
      ...more,
    },
  );
const nodes = Array.from({ length: SIDE * SIDE }, (_, n) => ({
  i: n % SIDE,
  j: Math.floor(n / SIDE),
  ...at(eastOf(n % SIDE), eastOf(Math.floor(n / SIDE))),
}));
const table = (heading, factor, keeps = () => true) =>
  [heading, ...nodes.filter(keeps).map(({ lon, lat, i }) => `${lon},${lat},${factor * depthAt(i)}`)].join(
    '\n',
  );
const over = (bed, settings) =>
  open(
    {
      name: 'bed',
      area: { boundary: box(0, 0, 600, 600), spacing: 100, seabed: { file: 'bed', ...settings } },
      fields: fjord().fields,
    },
    { bed },
  );

it.each([
  ['a standard name of height', grid('z', -1, { standard_name: 'height_above_mean_sea_level' })],
  ['positive up', grid('z', -1, { positive: 'up' })],
  ['elevations that are turned already', grid('elevation', -1), { variable: 'elevation', scale: -1 }],
  ['elevations in feet', grid('elevation', -1 / 0.3048, { units: 'ft' })],
  ['feet that are scaled already', grid('bathymetry', 1 / 0.3048, { units: 'feet' }), { scale: 0.3048 }],
  ['feet by the option', grid('depth', 1 / 0.3048, { units: 'm' }), { units: { depth: 'ft' } }],
  ['a sign by the option', grid('z', -1), { vertical: 'height' }],
  [
    "a model's mask, over land that has a depth",
    grid('h', 1, {}, { h: ['lat lon', () => 20], mask_rho: ['lat lon', (_, i) => Number(depthAt(i) > 0)] }),
  ],
  ['a table of elevations', table('lon,lat,Elevation (m)', -1)],
  ['a table of negative depths, turned already', table('lon,lat,depth', -1), { scale: -1 }],
  ['a table of negative depths, by the option', table('lon,lat,depth', -1), { vertical: 'height' }],
  ['bare soundings below zero, with no land', table('', -1, ({ i }) => depthAt(i) > 0)],
])('finds the same water from %s', async (_, bed, settings) => {
  const { seabed, water } = (await over(bed, settings)).chart;
  expect(seabed.depthAt({ east: 200, north: 300 })).toBeCloseTo(20, 6);
  expect([200, 500].map((east) => water.hazardAt({ east, north: 300 }))).toEqual([
    undefined,
    'outside the area',
  ]);
});

it.each([
  ['both signs and no word', grid('z', -1), /sign is in doubt.*vertical: height/],
  ['mostly negative depths', table('lon,lat,depth', -1), /sign is in doubt/],
  ['an unknown unit', grid('depth', 1, { units: 'ells' }), /"ells", which is no length/],
])('refuses a seabed with %s', (_, bed, message) => expect(over(bed)).rejects.toThrow(message));

const isIsland = ({ i, j }) => Math.abs(i - 5) <= 1 && Math.abs(j - 8) <= 1;
const hazardOnIsland = async (...given) =>
  (await over(...given)).chart.water.hazardAt({ east: 150, north: 300 });

it('takes soundings that are left out for land, even with no clearance, unless told otherwise', async () => {
  const bed = table('lon,lat,depth', 1, (node) => !isIsland(node));
  expect(await hazardOnIsland(bed, { clearance: 0 })).toBe('inside keep-out 1');
  expect(await hazardOnIsland(bed, { maxGap: 400 })).toBeUndefined();
});

it("keeps out of a mesh's island, and reads SCHISM's levels below its surface", async () => {
  const cells = nodes
    .filter(({ i, j }) => i < SIDE - 1 && j < SIDE - 1 && !isIsland({ i, j }))
    .map(({ i, j }) => [0, 1, SIDE + 1, SIDE].map((step) => j * SIDE + i + step + 1));
  const mesh = write(
    { time: 1, nSCHISM_hgrid_node: nodes.length, nSCHISM_hgrid_face: cells.length, corners: 4, layers: 3 },
    {
      SCHISM_hgrid_node_x: ['nSCHISM_hgrid_node', (n) => nodes[n].lon, { standard_name: 'longitude' }],
      SCHISM_hgrid_node_y: ['nSCHISM_hgrid_node', (n) => nodes[n].lat, { standard_name: 'latitude' }],
      SCHISM_hgrid_face_nodes: [
        'nSCHISM_hgrid_face corners',
        (cell, k) => cells[cell][k],
        { start_index: 1 },
        'i32',
      ],
      depth: ['nSCHISM_hgrid_node', () => 20],
      elev: ['time nSCHISM_hgrid_node', () => 2],
      zcor: ['time nSCHISM_hgrid_node layers', (t, n, k) => [-20, -8, 2][k]],
      salt: ['time nSCHISM_hgrid_node layers', (t, n, k) => [34, 30, 20][k]],
    },
  );
  expect(await hazardOnIsland(mesh)).toBe('inside keep-out 1');
  const { fields } = await open(fjord({ field: { prior: { file: 'mesh' } } }), { mesh });
  expect([0, 5, 16].map((depth) => fields[0].prior({ east: 400, north: 100, depth }))).toEqual(
    [20, 25, 32].map((value) => expect.closeTo(value, 6)),
  );
});

const pairs = (corners) => corners.map(({ lat, lon }) => [lat, lon]);
const waypoint = ({ lat, lon }, altitude) => ({
  command: 16,
  frame: 3,
  params: [0, 0, 0, null, lat, lon, altitude],
});
const PLAN = JSON.stringify({
  fileType: 'Plan',
  geoFence: {
    polygons: [{ inclusion: true, polygon: pairs(box(0, 0, 600, 600)) }],
    circles: [{ inclusion: false, circle: { center: pairs([at(300, 300)])[0], radius: 50 } }],
  },
  mission: { items: [waypoint(at(100, 100), -3), waypoint(at(200, 100), 50)] },
});
const WAYPOINTS = [
  'QGC WPL 110',
  ...pairs(box(0, 0, 600, 600)).map((corner, k) => [k, 0, 0, 5001, 4, 0, 0, 0, ...corner, 0, 1].join('\t')),
  [4, 0, 0, 5004, 50, 0, 0, 0, ...pairs([at(300, 300)])[0], 0, 1].join('\t'),
].join('\n');
const following = (file) => ({ strategy: { name: 'fixed-path', waypoints: { file } } });

it.each([
  ['a plan', { boundary: { file: 'plan' }, keepOut: [] }],
  ["a plan's exclusions alone", { keepOut: [{ file: 'plan' }] }],
  ["Mission Planner's fence", { boundary: { file: 'fence' }, keepOut: [] }],
])('keeps out of the circle in %s, and dives only for a negative altitude', async (_, area) => {
  const { chart, settings } = await open(fjord({ area, vehicle: following('plan') }), {
    plan: PLAN,
    fence: WAYPOINTS,
  });
  expect([349.9, 352, 610].map((east) => chart.water.hazardAt({ east, north: 300 }))).toEqual([
    'inside keep-out 1',
    undefined,
    'outside the area',
  ]);
  expect(settings.vehicles[0].strategy.waypoints.map(({ depth }) => depth)).toEqual([3, 0]);
});

it('sends no vehicle down on a guess at the sign of its waypoints', async () => {
  const path = `lat,lon,depth\n${pairs([at(100, 100)])},-5`;
  await expect(open(fjord({ vehicle: following('path') }), { path })).rejects.toThrow(
    /depths below zero.*vertical: height/,
  );
});

it("keeps a shapefile's companions with the campaign", async () => {
  const parts = unzipSync(readFileSync(join(ROOT, 'test/cases/zipped-shapefile/area.zip')));
  const { files, frame } = await open(
    { name: 'shape', area: { boundary: { file: 'area.shp' } }, fields: fjord().fields },
    parts,
  );
  expect([[...files.keys()], files.warnings, frame.origin.lat]).toEqual([
    ['area.shp', 'area.prj', 'area.dbf'],
    [],
    expect.closeTo(63.45, 6),
  ]);
});
