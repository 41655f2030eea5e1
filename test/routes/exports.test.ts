import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'csv-parse/sync';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { beforeAll, expect, it } from 'vitest';
import { readObservations } from '#lib/data/formats/observations';
import { open } from '#test/campaigns';
import { inProcess } from '#test/control';
import { describeWith } from '#test/describe-with';
import { program, ROOT } from '#test/needs';
import { finished, halocline, scratch, TOKEN } from '#test/processes';
import { byId, fetchFrom, FORMULA, iso, READINGS, SETTINGS } from '#test/survey';
import { openInput } from '../../cli/open-input.js';

const folder = scratch();
const CUBE = `fields/salinity/estimates/cube?spacing=100&bbox=10.399,63.449,10.415,63.456&time=${iso(5000)}`;
let server, address, stored, cube;
const cli = (...args) =>
  finished(halocline([...args, '--url', `${address}/#token=${TOKEN}`], { cwd: folder }));
const tool = async (command, ...args) =>
  (await promisify(execFile)(command, args, { cwd: folder, maxBuffer: 1e8 })).stdout;
async function save(name, path) {
  const response = await fetchFrom(server, `fjord/${path}`);
  expect(response.status).toBe(200);
  writeFileSync(join(folder, name), new Uint8Array(await response.arrayBuffer()));
  return join(folder, name);
}

beforeAll(async () => {
  server = await inProcess(SETTINGS);
  // For the CLI, and for the manual's examples.
  address = await server.listen();
  await server.api.post('campaigns/fjord/observations', { items: READINGS });
  stored = byId(await server.api.list('campaigns/fjord/observations'));
  cube = await server.api.get(`campaigns/fjord/${CUBE}`);
  for (const format of ['csv', 'geojson', 'parquet', 'netcdf'])
    await save(`all.${format}`, `observations?format=${format}`);
  await save('map.nc', `${CUBE}&format=netcdf`);
  await save('map.tif', `${CUBE}&format=geotiff`);
});

it.each(['csv', 'geojson', 'parquet', 'netcdf'])('%s imports back unchanged', async (format) => {
  await server.api.post('campaigns', { ...SETTINGS, name: format });
  expect(await cli('import', `all.${format}`, '--campaign', format)).toMatchObject({ code: 0 });
  expect(byId(await server.api.list(`campaigns/${format}/observations?limit=10000`))).toEqual(stored);
});

it.each(['csv', 'geojson', 'parquet', 'netcdf'])('%s of nothing is still a file', async (format) => {
  const path = await save(`none.${format}`, `observations?format=${format}&minDepth=500`);
  const start = {
    csv: /^time,lat,lon.*\n$/,
    geojson: /"features":\[\s*\]/,
    parquet: /^PAR1[^]*PAR1$/,
    netcdf: /^.HDF/,
  }[format];
  expect(readFileSync(path, 'latin1')).toMatch(start);
});

it('orders a CSV by platform and time, and holds no formula', () => {
  const rows = parse(readFileSync(join(folder, 'all.csv')), { columns: true });
  const times = rows.filter(({ platform }) => platform === 'auv').map(({ time }) => time);
  expect(times).toEqual(times.toSorted());
  expect(rows.filter(({ platform }) => platform.includes('HYPERLINK'))).toMatchObject([
    {
      platform: expect.stringMatching(/^'=/),
      halocline_id: expect.stringMatching(/^'=/),
      temp: '-9999',
      time_: '1',
    },
  ]);
});

it('reads a field back as a prior', async () => {
  for (const file of ['map.nc', 'map.tif']) {
    const salinity = { ...SETTINGS.fields.salinity, prior: { file } };
    const { fields, frame } = await open(
      { ...SETTINGS, fields: { salinity } },
      { [file]: readFileSync(join(folder, file)) },
    );
    const node = frame.toPosition({ lat: cube.lats[2], lon: cube.lons[3], depth: 0.5 });
    expect(fields[0].prior(node)).toBeCloseTo(cube.mean[2 * cube.lons.length + 3], 5);
  }
});

it("reads other people's Parquet and GeoJSON points as tables", async () => {
  const columns = {
    Timestamp: [new Date(iso(0))],
    Latitude: [63.45],
    Longitude: [10.4],
    depth_m: [1.125],
    PSAL: [27.5],
  };
  writeFileSync(
    join(folder, 'cast.parquet'),
    new Uint8Array(
      parquetWriteBuffer({ columnData: Object.entries(columns).map(([name, data]) => ({ name, data })) }),
    ),
  );
  const feature = {
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [10.4, 63.45] },
    properties: { date: iso(0), Depth: 1.125, sal: 27.5, note: 'calm' },
  };
  writeFileSync(
    join(folder, 'cast.json'),
    JSON.stringify({ type: 'FeatureCollection', features: [feature] }),
  );
  for (const name of ['cast.parquet', 'cast.json'])
    expect([...readObservations(await openInput(join(folder, name)))]).toMatchObject([
      {
        platform: 'cast',
        time: Date.parse(iso(0)) / 1000,
        lat: 63.45,
        lon: 10.4,
        depth: 1.125,
        values: { salinity: 27.5 },
      },
    ]);
});

it('exports from the command line, and names the option that is wrong', async () => {
  const own = (...args) => cli('export', '--campaign', 'fjord', ...args);
  expect((await own('--flag', 'fail', '--platform', 'auv')).stdout.split('\n')[1]).toContain(',-999,4,');
  writeFileSync(
    join(folder, 'at.csv'),
    `time,lat,lon,depth\n${iso(5000)},${cube.lats[0]},${cube.lons[1]},0.5\n`,
  );
  expect(Number(parse((await own('--field', 'salinity', '--at', 'at.csv')).stdout)[1][4])).toBeCloseTo(
    cube.mean[1],
    9,
  );
  expect(await own('--min-depth', 'deep', '-o', 'bad.nc')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^--min-depth: must be a number/),
  });
  expect(existsSync(join(folder, 'bad.nc'))).toBe(false);
  expect((await own('-o', 'bad.tif')).stderr).toContain('readings cannot be written as geotiff');
  expect((await own('-o', 'nowhere/all.csv')).stderr).toMatch(/^Cannot write nowhere\/all.csv/);
});

describeWith('python3-netcdf4', 'the NetCDF library', () => {
  const read = async (name) => {
    const script = `
import json, sys, netCDF4, numpy
def attributes(owner): return {key: numpy.asarray(owner.getncattr(key)).tolist() for key in owner.ncattrs() if key != '_FillValue'}
with netCDF4.Dataset(sys.argv[1]) as file:
    variables = {name: dict(attributes(v), dimensions=v.dimensions, values=v[...].ravel().tolist()) for name, v in file.variables.items()}
    dates = netCDF4.num2date(file['time'][:], file['time'].units, file['time'].calendar)
    print(json.dumps(dict(attributes(file), model=file.data_model, variables=variables, dates=[d.isoformat(timespec='milliseconds') + 'Z' for d in dates])))`;
    return JSON.parse(await tool(program('python3-netcdf4'), '-c', script, name));
  };

  it('finds the same readings in a CF trajectory file', async () => {
    const { variables, dates, ...file } = await read('all.netcdf');
    expect(file).toMatchObject({
      ...{
        model: 'NETCDF4',
        featureType: 'trajectory',
        Conventions: 'CF-1.8, ACDD-1.3',
        creator_name: 'Åse Nordmann',
      },
      ...{ geospatial_lat_min: -17, time_coverage_start: iso(0), time_coverage_end: iso(12_000.125) },
    });
    expect(variables).toMatchObject({
      platform: { cf_role: 'trajectory_id', dimensions: ['trajectory'] },
      row_size: { sample_dimension: 'obs' },
      depth: { positive: 'down' },
      salinity: {
        standard_name: 'sea_water_practical_salinity',
        units: '1',
        ancillary_variables: 'salinity_qc',
        dimensions: ['obs'],
      },
      salinity_qc: { flag_values: [1, 2, 3, 4, 9], flag_meanings: 'pass not_evaluated suspect fail missing' },
    });
    const platforms = variables.platform.values.flatMap((name, k) =>
      Array(variables.row_size.values[k]).fill(name),
    );
    const columns = ['lat', 'lon', 'depth', 'salinity', 'salinity_qc', 'oxygen'];
    const rows = variables.halocline_id.values.map((id, k) => ({
      id: decodeURIComponent(id),
      cells: [platforms[k], dates[k], ...columns.map((name) => variables[name].values[k])],
    }));
    expect(byId(rows).map(({ cells }) => cells)).toEqual(
      stored.map(({ platform, time, lat, lon, depth, values, flags }) => [
        platform,
        time,
        lat,
        lon,
        depth,
        values.salinity ?? null,
        flags.salinity ?? 9,
        values.oxygen ?? null,
      ]),
    );
  });

  it('finds the same field in a CF grid', async () => {
    expect(await read('map.nc')).toMatchObject({
      dates: cube.times,
      variables: {
        lat: { values: cube.lats },
        lon: { values: cube.lons },
        salinity: { values: cube.mean, dimensions: ['time', 'depth', 'lat', 'lon'] },
        salinity_sd: { values: cube.sd, standard_name: 'sea_water_practical_salinity standard_error' },
      },
    });
  });

  describeWith('curl', 'the manual', () => {
    it('has examples that run, and print what it says', async () => {
      const manual = readFileSync(join(ROOT, 'docs/data-access.md'), 'utf8');
      const blocks = [...manual.matchAll(/```(sh|python)\n([^`]*\bAPI\b[^`]*)```/g)].filter(
        ([, , code]) => !code.startsWith('export'),
      );
      expect(new Set(blocks.map(([, language]) => language)).size).toBe(2);
      const env = { PATH: process.env.PATH, API: `${address}/api/v1/campaigns/fjord`, TOKEN };
      let printed = '';
      for (const [, language, code] of blocks) {
        const command =
          language === 'sh' ? ['sh', ['-ec', code]] : [program('python3-netcdf4'), ['-c', code]];
        printed += (await promisify(execFile)(...command, { cwd: folder, env })).stdout;
      }
      for (const expected of [
        '"id":"auv/59"',
        'platform,variable,time,depth',
        '"type":"Coverage"',
        '59 readings of salinity',
        'auv: 60 readings, 58 passed',
      ])
        expect(printed).toContain(expected);
    });
  });
});

describeWith('gdal-bin', 'GDAL', () => {
  const features = async (name, ...options) =>
    JSON.parse(
      await tool(
        'ogr2ogr',
        '-f',
        'GeoJSON',
        '-lco',
        'SIGNIFICANT_FIGURES=17',
        '-lco',
        'COORDINATE_PRECISION=15',
        '/vsistdout/',
        name,
        ...options,
      ),
    ).features;
  const near = (values) => values.map((value) => expect.closeTo(value, 11));

  it('finds the same readings in CSV, GeoJSON and NetCDF', async () => {
    const auv = READINGS.filter(({ platform }) => platform === 'auv').toReversed();
    const asPoints = ['X_POSSIBLE_NAMES=lon', 'Y_POSSIBLE_NAMES=lat', 'AUTODETECT_TYPE=YES'].flatMap(
      (option) => ['-oo', option],
    );
    for (const found of [await features('all.csv', ...asPoints), await features('all.geojson')]) {
      expect(found).toHaveLength(READINGS.length);
      expect(
        found
          .filter(({ properties }) => properties.platform === 'auv')
          .map(({ geometry, properties }) => [
            ...geometry.coordinates,
            properties.depth,
            properties.salinity,
          ]),
      ).toEqual(auv.map(({ lon, lat, depth, values }) => near([lon, lat, depth, values.salinity])));
    }
    const { values } = JSON.parse(
      await tool('gdalmdiminfo', '-detailed', '-array', 'salinity', 'all.netcdf'),
    );
    expect(values.filter((value) => value !== 'NaN')).toEqual(auv.map((reading) => reading.values.salinity));
  });

  it('finds the same field at the same places in GeoTIFF and NetCDF', async () => {
    const [row, column, cells] = [1, 5, cube.lats.length * cube.lons.length];
    const k = row * cube.lons.length + column;
    const valuesIn = async (source) =>
      (
        await tool(
          'gdallocationinfo',
          '-valonly',
          '-wgs84',
          source,
          String(cube.lons[column]),
          String(cube.lats[row]),
        )
      )
        .trim()
        .split('\n')
        .map(Number);
    expect(await valuesIn('map.tif')).toEqual(near([cube.mean[k], cube.sd[k]]));
    expect(await valuesIn('NETCDF:map.nc:salinity')).toEqual(near([cube.mean[k], cube.mean[cells + k]]));
  });

  it('finds each track in KML, under its own name', async () => {
    await save('tracks.kml', 'tracks');
    expect(await tool('ogrinfo', '-ro', 'tracks.kml')).toContain(FORMULA);
    const [{ geometry }] = await features('tracks.kml', 'auv');
    expect(geometry.coordinates).toEqual(
      READINGS.slice(0, 60)
        .toReversed()
        .map(({ lon, lat, depth }) => near([lon, lat, -depth])),
    );
  });
});
