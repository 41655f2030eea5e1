import * as h5 from 'h5wasm';
import { NetCDFReader } from 'netcdfjs';
import { expect, it } from 'vitest';
import { openCampaign } from '#lib/campaign/campaign';
import { MAX_FILE_BYTES } from '#lib/campaign/campaign-files';
import { resolveCurrents, resolveSeries } from '#lib/campaign/resolve-series';
import { LINK_KINDS } from '#lib/links/registry';
import { at, fjord, open } from '#test/campaigns';
import { netcdfVariables, observationsIn, openBytes, variablesOf } from '#test/data-files';
import { bytesSource } from '../byte-source.js';
import { openDataFile } from '../open-file.js';
import { writeClassic } from './write-classic.js';

const write = (sizes, definitions) =>
  writeClassic({ attributes: new Map(), variables: netcdfVariables(sizes, definitions) });

/** A ROMS grid of 100 m cells whose x axis points north, 20 m deep, with one cell of land. */
const place = (j, i) => at(1500 - 100 * j, -1000 + 100 * i);
const salinity = (step, north, depth) => 30 + step + north / 1000 + depth / 10;
const ROMS = write(
  { ocean_time: 3, s_rho: 4, eta_rho: 30, xi_rho: 30, xi_u: 29, eta_v: 29 },
  {
    ocean_time: ['ocean_time', (t) => t, { units: 'hours since 2020-01-01 00:00:00' }],
    s_rho: ['s_rho', (k) => (k + 0.5) / 4 - 1, { standard_name: 'ocean_s_coordinate_g2' }],
    Cs_r: ['s_rho', (k) => (k + 0.5) / 4 - 1],
    hc: ['', () => 5],
    h: ['eta_rho xi_rho', () => 20],
    lat_rho: ['eta_rho xi_rho', (j, i) => place(j, i).lat, { units: 'degree_north' }],
    lon_rho: ['eta_rho xi_rho', (j, i) => place(j, i).lon, { units: 'degree_east' }],
    mask_rho: ['eta_rho xi_rho', (j, i) => (j === 12 && i === 13 ? 0 : 1)],
    salt: [
      'ocean_time s_rho eta_rho xi_rho',
      (t, k, j, i) =>
        j === 12 && i === 13 ? 0 : Math.round((salinity(t, 100 * i - 1000, 17.5 - 5 * k) - 24) / -0.001),
      { scale_factor: -0.001, add_offset: 24, _FillValue: 1e37 },
      'i16',
    ],
    u: ['ocean_time s_rho eta_rho xi_u', (t, k, j, i) => i + 0.5, { units: 'cm/s' }],
    v: ['ocean_time s_rho eta_v xi_rho', () => 0.5, { units: 'm/s' }],
  },
);
const withPrior = (extra = {}) =>
  fjord({ area: { depths: [5] }, field: { prior: { file: 'm.nc', ...extra } } });
const POINT = { east: 130, north: 170, depth: 5 };

it('writes what netcdfjs reads', () => {
  const reader = new NetCDFReader(ROMS);
  expect(reader.getDataVariable('Cs_r')).toEqual([-0.875, -0.625, -0.375, -0.125]);
  expect(reader.getDataVariable('salt')[1]).toBe(-6850);
});

it('unpacks ROMS on its terrain-following levels, by time step, with land missing', async () => {
  expect(variablesOf(await openBytes(ROMS)).salinity).toMatchObject({
    source: 'salt',
    missing: 12,
    min: 29.25,
  });
  const campaign = await open(withPrior(), { 'm.nc': ROMS });
  const series = resolveSeries({ file: 'm.nc' }, 'salinity', [], campaign, campaign.files);
  expect(series.times).toEqual([0, 1, 2].map((hour) => Date.UTC(2020, 0, 1, hour) / 1000));
  expect(series.steps[2](POINT)).toBeCloseTo(salinity(2, 170, 5), 4);
  expect(series.mean(POINT)).toBeCloseTo(salinity(1, 170, 5), 4);
  expect(series.sd(POINT)).toBeCloseTo(1, 4);
  expect([series.isLand(POINT), series.isLand({ east: 310, north: 290 })]).toEqual([false, true]);
  await expect(open(withPrior({ time: '2021-01-01T00:00:00Z' }), { 'm.nc': ROMS })).rejects.toThrow(
    /runs from 2020-01-01/,
  );
});

it('turns staggered currents along the grid to east and north', async () => {
  const campaign = await open(withPrior(), { 'm.nc': ROMS });
  const { east, north } = resolveCurrents({ file: 'm.nc' }, [], campaign, campaign.files);
  // x is north, so y is west. 170 m north is column 11.7.
  expect(north.mean(POINT)).toBeCloseTo(0.117, 3);
  expect(east.mean(POINT)).toBeCloseTo(-0.5, 3);
});

it('reads only the slab over the area, and keeps just that of a large file', async () => {
  let bytesRead = 0;
  const source = bytesSource('m.nc', ROMS);
  const read = (offset, length) => ((bytesRead += offset > 0 ? length : 0), source.read(offset, length));
  const large = await openCampaign(
    withPrior(),
    async () => ({ ...source, size: MAX_FILE_BYTES + 1, read }),
    LINK_KINDS,
  );
  const excerpt = large.files.get('m.nc');
  expect(Math.max(bytesRead, excerpt.length)).toBeLessThan(ROMS.length / 6);
  const again = await open(withPrior(), { 'm.nc': excerpt });
  expect(resolveSeries({ file: 'm.nc' }, 'salinity', [], again, again.files).mean(POINT)).toBeCloseTo(
    salinity(1, 170, 5),
    4,
  );
});

it('keeps staggered faces beside their centres in an excerpt', async () => {
  const file = await openBytes(ROMS);
  const window = { bounds: { south: 63.45, north: 63.455, west: 10.4, east: 10.41 } };
  const currents = file.grid.currents(window);
  expect((await openBytes(file.excerpt())).grid.currents(window)).toEqual(currents);
});

it('reads NetCDF-4 in kelvin, across the seam of longitudes from 0 to 360', async () => {
  const { FS } = await h5.ready;
  const file = new h5.File('/global.nc', 'w');
  const axes = {
    lat: Float64Array.from({ length: 21 }, (_, j) => 60 - j),
    lon: Float64Array.from({ length: 360 }, (_, i) => i),
  };
  for (const [name, data] of Object.entries(axes)) file.create_dataset({ name, data }).make_scale(name);
  const data = Int16Array.from({ length: 21 * 360 }, (_, k) => (k === 0 ? -1 : 100 + ((k + 180) % 360)));
  const sst = file.create_dataset({
    name: 'analysed_sst',
    data,
    shape: [21, 360],
    chunks: [7, 60],
    compression: 'gzip',
  });
  Object.keys(axes).forEach((name, k) => sst.attach_scale(k, `/${name}`));
  for (const [name, value] of Object.entries({
    units: 'kelvin',
    scale_factor: 0.01,
    add_offset: 273.15,
    _FillValue: -1,
  }))
    sst.create_attribute(name, value);
  file.close();
  const bytes = FS.readFile('/global.nc');

  const opened = await openBytes(bytes);
  expect(variablesOf(opened).temperature).toMatchObject({
    unit: '°C',
    missing: 1,
    min: expect.closeTo(1, 6),
  });
  const { places, steps } = opened.grid.samples('temperature', {
    bounds: { south: 50, north: 50, west: -1, east: 1 },
  });
  expect(places.slice(0, 7).map(({ lon }) => lon)).toEqual([-3, -2, -1, 0, 1, 2, 3]);
  expect(steps[0].slice(0, 7).map(({ values }) => Math.round(100 * values[0]))).toEqual([
    277, 278, 279, 280, 281, 282, 283,
  ]);
  await expect(openBytes(bytes.subarray(0, 3000))).rejects.toThrow(/data is damaged/);
});

it('reads profiles as observations', async () => {
  const profiles = write(
    { N_PROF: 2, N_LEVELS: 3 },
    {
      JULD: ['N_PROF', (p) => p, { units: 'days since 1950-01-01 00:00:00 UTC' }],
      LATITUDE: ['N_PROF', (p) => 60 + p],
      LONGITUDE: ['N_PROF', () => 355],
      DEPH: ['N_PROF N_LEVELS', (p, k) => 10 * k],
      PSAL: ['N_PROF N_LEVELS', (p, k) => (k === 1 ? 99_999 : 35 + k), { _FillValue: 99_999 }],
    },
  );
  const readings = await observationsIn(profiles);
  expect(readings).toHaveLength(4);
  expect(readings[3]).toMatchObject({
    time: Date.UTC(1950, 0, 2) / 1000,
    lat: 61,
    lon: -5,
    depth: 20,
    values: { salinity: 37 },
  });
});

it('refuses a file that is cut short, a variable that it lacks, and too large a slab', async () => {
  await expect(openBytes(ROMS.subarray(0, 50_000))).rejects.toThrow(/ends before the last value of salt/);
  await expect(open(withPrior({ variable: 'oxygen' }), { 'm.nc': ROMS })).rejects.toThrow(
    /no variable "oxygen".*salt/,
  );
  // The header's first dimension, time, now claims a million steps.
  const long = Buffer.from(ROMS);
  long.writeUInt32BE(1_000_000, long.indexOf('ocean_time') + 12);
  const file = await openDataFile({ ...bytesSource('m.nc', long), size: 1e12 });
  expect(() => file.grid.samples('salinity', {})).toThrow(
    /3,600,000,000 values of salt over the area, and the limit is 20,000,000/,
  );
});
