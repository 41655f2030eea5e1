import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { XMLParser } from 'fast-xml-parser';
import { parquetMetadata } from 'hyparquet';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeGrid } from '#lib/data/formats/export/netcdf-grid';
import { observationsGeojson } from '#lib/data/formats/export/geojson';
import { observationsParquet } from '#lib/data/formats/export/parquet';
import { fileNameOf, provenanceOf } from '#services/control/archive/exports/provenance';
import { at, open } from '#test/campaigns';
import { inProcess } from '#test/control';
import { describeWith } from '#test/describe-with';
import { program, ROOT } from '#test/needs';
import { scratch, TOKEN } from '#test/processes';
import { fetchFrom, iso, READINGS, SETTINGS } from '#test/survey';

const folder = scratch();
const attributes = {
  creator_name: 'A. Skipper',
  creator_url: 'https://www.fjord.example/lab',
  institution: 'R&D',
};
const server = await inProcess({ ...SETTINGS, attributes });
const own = READINGS.filter(({ platform }) => platform === 'auv');
const sounding = {
  id: 's',
  platform: 'boat',
  time: iso(9),
  ...at(5, 5),
  depth: 0,
  values: { bathymetry: 12, trajectory: 1 },
};
const pacific = READINGS.filter(({ platform }) => platform === 'pacific');
beforeAll(() => server.api.post('campaigns/fjord/observations', { items: [...own, sounding, ...pacific] }));

async function save(name, query) {
  const response = await fetchFrom(server, `fjord/${query}`);
  expect(response.status).toBe(200);
  writeFileSync(join(folder, name), new Uint8Array(await response.arrayBuffer()));
}

async function python(need, script, ...args) {
  const { stdout } = await promisify(execFile)(program(need), ['-c', script, ...args], { cwd: folder });
  return JSON.parse(stdout);
}

describeWith('xarray netcdf4', 'xarray', () => {
  let files;
  beforeAll(async () => {
    await save('all.nc', 'observations?format=netcdf');
    await save('auv.nc', 'observations?format=netcdf&platform=auv');
    await save('pacific.nc', 'observations?format=netcdf&platform=pacific');
    await save('og1.nc', 'observations?format=og1&platform=auv');
    await save('map.nc', 'fields/salinity/estimates/cube?spacing=100&format=netcdf');
    files = await python(
      'xarray netcdf4',
      `
import json, numpy, xarray
def plain(attributes): return {key: numpy.asarray(value).tolist() for key, value in attributes.items()}
def describe(name):
    file = xarray.open_dataset(name + '.nc', decode_times=False)
    try: selected = file.sel(platform='auv').sizes['obs']
    except (KeyError, ValueError): selected = 'refused'
    variables = {key: dict(plain(v.attrs), dims=v.dims, values=v.values.tolist()) for key, v in file.variables.items()}
    return dict(plain(file.attrs), selected=selected, variables=variables)
print(json.dumps({name: describe(name) for name in ['all', 'auv', 'pacific', 'og1']}).replace('NaN', 'null'))`,
    );
  });

  it('finds no text as a coordinate variable, and so never selects every row by mistake', () => {
    expect(files.auv.variables.platform).toMatchObject({ dims: ['trajectory'], values: ['auv'] });
    expect(files.all.selected).toBe('refused');
    expect(files.all.variables).toMatchObject({
      platform: { dims: ['trajectory_'], values: ['auv', 'boat', 'pacific'] },
      trajectory: { dims: ['obs'] },
      bathymetry: { standard_name: 'sea_floor_depth_below_sea_surface', units: 'm' },
    });
  });

  it("selects a platform by the manual's lines", async () => {
    const [, lines] = /```python\n(names = [^`]*)```/.exec(
      readFileSync(join(ROOT, 'docs/data-access.md'), 'utf8'),
    );
    const script = `import numpy, xarray\nmission = xarray.open_dataset('all.nc')\n${lines}print(int(auv.salinity.count()), end='')`;
    expect(await python('xarray netcdf4', script)).toBe(own.length);
  });

  it('finds the attributes for discovery, across 180° too', () => {
    expect(files.auv).toMatchObject({
      id: expect.stringMatching(/^fjord-observations-\w{8}$/),
      naming_authority: 'example.fjord',
      geospatial_bounds: expect.stringMatching(/^POLYGON \(\(63\.\d+ 10\./),
      time_coverage_duration: 'PT3H16M40S',
      time_coverage_resolution: 'PT3M20S',
    });
    expect(files.pacific).toMatchObject({ geospatial_lon_min: 179.9, geospatial_lon_max: -179.9 });
  });

  it('finds the same readings in an OG1.0 file, with all that the format makes mandatory', () => {
    const { variables, ...global } = files.og1;
    const inOrder = own.toReversed();
    expect(global).toMatchObject({
      id: 'auv_20240601T000320_R',
      start_date: '20240601T000320',
      contributor_name: 'A. Skipper',
    });
    expect(Object.keys(global)).toEqual(
      expect.arrayContaining(
        `title platform platform_vocabulary contributor_email contributor_role contributor_role_vocabulary contributing_institutions
         contributing_institutions_role contributing_institutions_role_vocabulary rtqc_method date_created featureType Conventions`.split(
          /\s+/,
        ),
      ),
    );
    expect(variables).toMatchObject({
      TIME: { dims: ['N_MEASUREMENTS'], values: inOrder.map(({ time }) => Date.parse(time) / 1000) },
      DEPTH: { values: inOrder.map(({ depth }) => depth) },
      LATITUDE_GPS: { values: inOrder.map(({ lat, depth }) => (depth <= 0.3 ? lat : null)) },
      PSAL: { values: inOrder.map(({ values }) => Math.fround(values.salinity)) },
      TRAJECTORY: { dims: [], values: 'auv_20240601T000320', cf_role: 'trajectory_id' },
      DEPLOYMENT_LONGITUDE: { dims: [], values: inOrder[0].lon },
      ...Object.fromEntries(
        'LATITUDE LONGITUDE TIME_GPS LONGITUDE_GPS WMO_IDENTIFIER PLATFORM_MODEL PLATFORM_SERIAL_NUMBER DEPLOYMENT_TIME DEPLOYMENT_LATITUDE'
          .split(' ')
          .map((name) => [name, {}]),
      ),
    });
    expect(variables.PSAL_QC.values[inOrder.findIndex(({ values }) => values.salinity === -999)]).toBe(4);
  });

  it("finds each variable that ERDDAP's entry names", async () => {
    const xml = await (await fetchFrom(server, 'fjord/observations?format=erddap')).text();
    const { dataset } = new XMLParser({ ignoreAttributes: false, htmlEntities: true }).parse(xml, true);
    const { row_size, ...served } = files.all.variables;
    expect(row_size).toBeDefined();
    expect(dataset.dataVariable.map(({ sourceName }) => sourceName).sort()).toEqual(
      Object.keys(served).sort(),
    );
    expect(dataset.dataVariable.map(({ destinationName }) => destinationName).slice(0, 5)).toEqual([
      'platform',
      'time',
      'latitude',
      'longitude',
      'depth',
    ]);
    expect(
      Object.fromEntries(dataset.addAttributes.att.map((att) => [att['@_name'], att['#text']])),
    ).toMatchObject({
      ...{ cdm_data_type: 'Trajectory', cdm_trajectory_variables: 'platform' },
      ...{ infoUrl: attributes.creator_url, institution: 'R&D' },
    });
  });
});

it('an OG1.0 file needs one platform, and a reading', async () => {
  const detail = async (query) =>
    (await server.api.get(`campaigns/fjord/observations?format=og1${query}`)).detail;
  expect(await detail('')).toMatch(/^platform: .* Name one of: auv, boat, pacific/);
  expect(await detail('&platform=auv&minDepth=99')).toMatch(/none is selected/);
});

it("a rehearsal's files say that they are simulated, and a reduced seabed that it is", async () => {
  const campaign = await open(SETTINGS);
  const rehearsal = { name: 'fjord', settings: { ...campaign.settings, waterLevel: 1 }, simulated: true };
  expect(fileNameOf(rehearsal, 'bins')).toBe('fjord-simulated-bins');
  const said = {};
  const file = {
    addCoordinate() {},
    addVariable: (name, ...rest) => (said[name] = rest.at(-1)),
    describe: (all) => (said.all = all),
  };
  const cube = {
    field: 'bathymetry',
    times: [iso(0)],
    lats: [1],
    lons: [2],
    depths: [0],
    mean: [5],
    sd: [1],
  };
  writeGrid(file, cube, provenanceOf(rehearsal, '/'));
  expect(said.all).toMatchObject({
    title: expect.stringMatching(/^SIMULATED/),
    comment: expect.stringMatching(/^Simulated/),
  });
  expect(said.bathymetry.standard_name).toBe('sea_floor_depth_below_sea_surface');
  writeGrid(file, cube, provenanceOf({ ...rehearsal, simulated: false }, '/'));
  expect(said.bathymetry.standard_name).toBe('sea_floor_depth_below_geopotential_datum');
  const bytes = async (chunks, parts = []) => {
    for await (const chunk of chunks) parts.push(chunk);
    return new Blob(parts);
  };
  expect(JSON.parse(await (await bytes(observationsGeojson([], true))).text()).simulated).toBe(true);
  const parquet = await (await bytes(observationsParquet([], [], true))).arrayBuffer();
  expect(parquetMetadata(parquet).key_value_metadata).toMatchObject([{ key: 'simulated' }]);
});

const [low, high] = [at(-10, -10), at(610, 610)];
const box = [low.lon, low.lat, high.lon, high.lat];
const idsAt = (isChosen) =>
  [...own, sounding]
    .filter(isChosen)
    .map(({ id }) => id)
    .sort();

describe('EDR', () => {
  const cube = (collection, query) =>
    server.api.get(`campaigns/fjord/edr/collections/${collection}/cube?${query}`);
  const ids = async (query) =>
    (await cube('observations', `f=GeoJSON&${query}`)).features.map(({ id }) => id).sort();

  it('takes lists of depths and times for observations, and depths in a box', async () => {
    const apart = idsAt(({ depth }) => depth <= 0.7 || Math.abs(depth - 2.2) <= 0.5);
    for (const z of ['0.2,2.2', 'R2/0.2/2']) expect(await ids(`bbox=${box}&z=${z}`)).toEqual(apart);
    expect(await ids(`bbox=${box}&datetime=${own[1].time},${own[5].time}`)).toEqual(['auv/1', 'auv/5']);
    const deep = `bbox=${[low.lon, low.lat, 1, high.lon, high.lat, 2]}`;
    expect(await ids(deep)).toEqual(idsAt(({ depth }) => depth >= 1 && depth <= 2));
    expect(await ids(`${deep}&z=2/3`)).toEqual(idsAt(({ depth }) => depth >= 2));
  });

  it("gives so many of a model's values, from edge to edge", async () => {
    const { axes } = (
      await cube('model-salinity', `bbox=${box}&z=1/2&resolution-x=3&resolution-y=2&resolution-z=3`)
    ).domain;
    const near = (...values) => ({ values: values.map((value) => expect.closeTo(value, 9)) });
    expect(axes).toMatchObject({
      x: near(low.lon, (low.lon + high.lon) / 2, high.lon),
      y: near(low.lat, high.lat),
      z: near(1, 1.5, 2),
    });
    expect((await cube('model-salinity', `bbox=${box}&resolution-x=2.5`)).detail).toMatch(
      /^resolution-x: .* 0 to 10000/,
    );
  });
});

describeWith('owslib', 'OWSLib', () => {
  it('reads the definition of the API, and makes its queries', async () => {
    const script = `
import json, sys
from owslib.ogcapi.edr import EnvironmentalDataRetrieval
edr = EnvironmentalDataRetrieval(sys.argv[1], headers={'Authorization': 'Bearer ' + sys.argv[2]})
west, south, east, north = json.loads(sys.argv[3])
grid = edr.query_data('model-salinity', 'cube', bbox=[west, south, 0, east, north, 9], resolution_x=4, resolution_y=0)
readings = edr.query_data('observations', 'cube', bbox=[west, south, east, north], z='0.5,1.5', parameter_names=['salinity'])
print(json.dumps(dict(api=edr.api(), data=edr.data(), x=grid['domain']['axes']['x']['values'], count=len(readings['coverages']))))`;
    const root = `${await server.listen()}/api/v1/campaigns/fjord/edr`;
    const { api, data, x, count } = await python('owslib', script, root, TOKEN, JSON.stringify(box));
    expect(api.openapi).toBe('3.0.3');
    expect(Object.keys(api.paths)).toContain(
      '/api/v1/campaigns/{campaign}/edr/collections/{collection}/cube',
    );
    expect([data, x.length, count]).toEqual([
      ['observations', 'model-salinity'],
      4,
      own.filter(({ depth }) => depth <= 2).length,
    ]);
    expect((await server.api.get('openapi.json')).openapi).toBe('3.1.0');
  });
});
