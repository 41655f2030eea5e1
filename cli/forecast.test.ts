import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeEach, expect, it, vi } from 'vitest';
import { at, fjord, ORIGIN } from '#test/campaigns';
import { netcdfVariables, openBytes, variablesOf } from '#test/data-files';
import { opendapServer } from '#test/opendap-server';
import { forecast } from './forecast.js';
import { loadCampaign } from './load-campaign.js';

const START = Date.UTC(2026, 4, 27) / 1000;
/** Linear, so that interpolation gives it back. */
const salinity = (hour, depth, lat) => 30 + hour / 10 + depth / 5 + 10 * (lat - ORIGIN.lat);
const time = ['time', (t) => START + 3600 * t, { units: 'seconds since 1970-01-01T00:00:00Z' }];
const latAt = (j) => ORIGIN.lat + 0.01 * (j - 20);

const REGULAR = netcdfVariables(
  { time: 12, depth: 3, latitude: 40, longitude: 50 },
  {
    time,
    depth: ['depth', (k) => 5 * k, { units: 'm', positive: 'down' }, 'f32'],
    latitude: ['latitude', latAt, { units: 'degrees_north' }],
    longitude: ['longitude', (i) => ORIGIN.lon + 0.02 * (i - 25), { units: 'degrees_east' }],
    so: [
      'time depth latitude longitude',
      (t, k, j) => Math.round(1000 * (salinity(t, 5 * k, latAt(j)) - 30)),
      { standard_name: 'sea_water_salinity', scale_factor: 0.001, add_offset: 30 },
      'i16',
    ],
    thetao: ['time depth latitude longitude', () => 9, { units: 'degrees_C' }, 'f32'],
  },
);
const cell = (j, i) => at(4000 - 200 * j, -4000 + 200 * i);
const ROMS = netcdfVariables(
  { time: 12, s_rho: 4, eta_rho: 40, xi_rho: 40 },
  {
    time,
    s_rho: ['s_rho', (k) => (k + 0.5) / 4 - 1, { standard_name: 'ocean_s_coordinate_g2' }],
    Cs_r: ['s_rho', (k) => (k + 0.5) / 4 - 1],
    hc: ['', () => 5],
    h: ['eta_rho xi_rho', () => 8],
    lat_rho: ['eta_rho xi_rho', (j, i) => cell(j, i).lat],
    lon_rho: ['eta_rho xi_rho', (j, i) => cell(j, i).lon],
    mask_rho: ['eta_rho xi_rho', () => 1, {}, 'u8'],
    salt: ['time s_rho eta_rho xi_rho', (t, k, j, i) => salinity(t, 7 - 2 * k, cell(j, i).lat), {}, 'f32'],
  },
);
const node = (n) => cell(Math.floor(n / 40), n % 40);
const MESH = netcdfVariables(
  { time: 12, siglay: 4, node: 1600 },
  {
    time,
    lat: ['node', (n) => node(n).lat],
    lon: ['node', (n) => node(n).lon],
    siglay: ['siglay node', (k) => -(k + 0.5) / 4],
    h: ['node', () => 8],
    salinity: ['time siglay node', (t, k, n) => salinity(t, 1 + 2 * k, node(n).lat), {}, 'f32'],
  },
);
const GLOBAL = netcdfVariables(
  { lat: 10, lon: 360 },
  {
    lat: ['lat', (j) => 45 + j],
    lon: ['lon', (i) => i],
    salinity: ['lat lon', (_, i) => 30 + (((i + 180) % 360) - 180) / 10],
  },
);
const CATALOG = `<catalog xmlns="x"><service name="all" serviceType="Compound" base=""><service name="dap" serviceType="OpenDAP" base="/thredds/dodsC/"/></service>
<dataset name="Coast"><dataset ID="coast/best" urlPath="coast/roms.nc"/><dataset ID="coast/mesh" urlPath="coast/mesh.nc"/></dataset></catalog>`;

const server = await opendapServer(
  {
    '/erddap/griddap/coast': REGULAR,
    '/erddap/griddap/world': GLOBAL,
    '/thredds/dodsC/coast/roms.nc': ROMS,
    '/thredds/dodsC/coast/mesh.nc': MESH,
  },
  { '/thredds/catalog/coast/catalog.xml': CATALOG, '/login.dds': '<html>', '/login.das': '<html>' },
);
const root = mkdtempSync(join(tmpdir(), 'halocline-forecast-'));
afterAll(() => (server.close(), rmSync(root, { recursive: true })));
beforeEach(() => {
  Object.assign(server, { sent: 0, requests: [], interfere: undefined });
  for (const stream of ['log', 'error']) vi.spyOn(console, stream).mockReturnValue();
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
});
afterEach(() => vi.restoreAllMocks());

function download(path, options = {}, campaign = fjord({ area: { depths: [2, 5] } })) {
  const folder = mkdtempSync(join(root, 'run-'));
  const [file, write, out] = ['campaign.json', 'today.yaml', 'forecast-salinity.nc'].map((name) =>
    join(folder, name),
  );
  writeFileSync(file, JSON.stringify(campaign));
  const run = () =>
    forecast(server.url + path, file, { from: START + 7200, hours: 4, timeout: 60, write, ...options });
  return { run, write, out };
}

it.each([
  '/erddap/griddap/coast.html?so[(last)]',
  '/erddap/info/coast/index.html',
  '/thredds/dodsC/coast/roms.nc.html',
  '/thredds/ncss/grid/coast/roms.nc/dataset.html',
  '/thredds/catalog/coast/catalog.html?dataset=coast/mesh',
])('makes a prior of just the area and the period from %s', async (path) => {
  const { run, write, out } = download(path);
  await run();
  const { fields, frame } = await loadCampaign(write);
  const point = { east: 130, north: 170, depth: 5 };
  // The mean of hours 2 to 6.
  expect(fields[0].prior(point)).toBeCloseTo(salinity(4, 5, frame.toLatLon(point).lat), 2);
  expect(variablesOf(await openBytes(readFileSync(out))).time).toMatchObject({ count: 5, min: START + 7200 });
  // The variable alone takes over 280,000 bytes.
  expect(server.sent).toBeLessThan(70_000);
  expect(server.requests.join()).not.toMatch(/thetao/);
  expect(process.stderr.write).toHaveBeenCalledWith(expect.stringMatching(/^Downloading \w+ 5\/5/));
});

it('joins the two sides of a global grid’s seam', async () => {
  const boundary = [
    [50, -0.5],
    [50, 0.5],
    [50.5, 0],
  ].map(([lat, lon]) => ({ lat, lon }));
  const { run, out } = download('/erddap/griddap/world', {}, fjord({ area: { boundary } }));
  await run();
  const { places, steps } = (await openBytes(readFileSync(out))).grid.samples('salinity', {});
  expect([...new Set(places.map(({ lon }) => lon))]).toEqual([-2, -1, 0, 1, 2]);
  expect(steps[0].map(({ values }) => values[0])).toEqual(places.map(({ lon }) => 30 + lon / 10));
});

it.each([
  ['/erddap/griddap/other', {}, /answered 404. Not Found: Currently unknown datasetID/],
  ['/erddap/tabledap/buoys.html', {}, /table of readings.*halocline import/],
  ['/thredds/catalog/coast/catalog.html', {}, /catalogue of 2 datasets.*dodsC\/coast\/roms.nc/],
  ['/login', {}, /no OPeNDAP dataset/],
  ['/erddap/griddap/coast', { variable: 'oxygen' }, /no variable "oxygen".*so, thetao/],
  [
    '/erddap/griddap/coast',
    { from: START + 864_000 },
    /runs from 2026-05-27T00:00.* to 2026-05-27T11:00.*--from/,
  ],
  ['/erddap/griddap/world', {}, /does not cover the area: its nearest cell is 10\d\d km away/],
])('says what is wrong with %s %j, and writes nothing', async (path, options, message) => {
  const { run, out } = download(path, options);
  await expect(run()).rejects.toThrow(message);
  expect(existsSync(out)).toBe(false);
});

it('tries a busy server again, and keeps the last forecast when one fails', async () => {
  const { run, out } = download('/erddap/griddap/coast');
  server.interfere = (_, response) => server.requests.length === 3 && response.writeHead(503).end();
  await run();
  const first = readFileSync(out);
  server.interfere = ({ url }, response) => url.includes('?so') && response.end('Dataset {\n} x;\nData:\n');
  await expect(run()).rejects.toThrow(/cut short/);
  expect(readFileSync(out)).toEqual(first);
  writeFileSync(out, 'mine');
  await expect(run()).rejects.toThrow(/is no earlier forecast/);
});

it('gives up on a server that does not answer', async () => {
  server.interfere = () => true;
  await expect(download('/erddap/griddap/coast', { timeout: 0.1 }).run()).rejects.toThrow(
    /did not answer within 0.1 s/,
  );
});
