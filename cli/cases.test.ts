// Small files with the structure of real instruments' and invented values, which have been misread or refused.
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { Track } from '#lib/data/formats/track';
import { usableValues } from '#lib/data/quality/usable-values';
import { ROOT } from '#test/needs';
import { inspect } from './inspect.js';
import { loadCampaign } from './load-campaign.js';
import { loadObservations } from './load-observations.js';
import { openInput } from './open-input.js';

const path = (name) => join(ROOT, 'test/cases', name);
const campaignOf = (name) => loadCampaign(path(`${name.split('/')[0]}/campaign.yaml`));
const utc = (text) => Date.parse(`2024-06-${text}Z`) / 1000;
const near = (value, digits = 2) => expect.closeTo(value, digits);
const warnings = () => console.error.mock.calls.join('\n');
const quiet = () => ['log', 'error'].map((stream) => vi.spyOn(console, stream).mockReturnValue());
afterEach(() => vi.restoreAllMocks());

const HERE = { lat: [63.455, 63.455], lon: [10.31, 10.31] };
const BOX = { lat: [63.45, 63.46], lon: [10.3, 10.32] };
const NOON = utc('01T12:00:00');

it.each([
  ['bottle-bottom-depth/bottles.csv', { depth: [4.951, 49.509], time: [NOON + 1800, NOON + 1800] }],
  ['absolute-pressure-table/cast.txt', {}, /may be absolute.*--air-pressure 10.1325/],
  ['absolute-pressure-table/cast.txt', { depth: [0, 4.959] }, undefined, { airPressure: 10.1325 }],
  ['iver-depth/mission.log', { depth: [0, 5, 2] }],
  ['cnv-old-names/cast.cnv', { pressure: [1, 10], depth: [0.99, 9.9] }],
  ['tabs-split-on-spaces/cast.txt', { temperature: [10, 11], salinity: [30, 31], pressure: [2, 4] }],
  ['sonde-headings-change/export.csv', { salinity: [30, 31, 3], temperature: [11, 12, 3] }],
  ['sonde-more-columns/export.csv', { salinity: [30, 31, 4], pH: [8.1, 8.1, 1] }],
  ['degrees-west/casts.csv', { lat: [-33.455, -33.455], lon: [-71.69, -71.69] }],
  ['zone-in-heading/logger.csv', { time: [utc('13T12:00:00'), utc('13T12:00:00')] }],
  ['second-time-column/mission.csv', { time: [utc('13T11:46:27'), utc('13T11:46:28')] }],
  [
    'unknown-units-relabelled/sonde.csv',
    {
      depth: [9.144, 9.144],
      pressure: [9, 9],
      temperature: [10, 10],
      chlorophyll_RFU: [2.5, 2.5],
      turbidity_V: [0.4, 0.4],
    },
    /"RFU".*\n.*"V"/,
  ],
  ['valid-range-swapped/glider.nc', { salinity: [31, 33, 3] }, /valid range from 40 down to 0/],
  [
    'slocum-ascii/segment.dba',
    { ...HERE, time: [NOON, NOON + 10, 2], pressure: [1, 5], conductivity: [33, 34], temperature: [10, 10] },
  ],
  ['nmea-degrees/payload.csv', { lat: [63.455, 63.455], lon: [-10.31, -10.31] }],
  [
    'nmea-degrees/payload.csv',
    { lat: [63.455, 63.455], lon: [-10.31, -10.31], time: [utc('13T12:00:00'), utc('13T12:00:00')] },
    undefined,
    { column: { time: 'PLD_REALTIMECLOCK', lat: 'NAV_LATITUDE', lon: 'NAV_LONGITUDE' } },
  ],
  [
    'saiv-headings/cast.txt',
    {
      salinity: [20, 21],
      temperature: [10, 11],
      depth: [0.5, 1.5],
      time: [utc('13T12:00:00'), utc('13T12:00:01')],
    },
  ],
  ['castaway/cast.csv', { ...HERE, conductivity: [33, 34], time: [NOON, NOON] }],
  ['aml-columns/cast.csv', { ...HERE, time: [NOON, NOON + 1] }],
  ['mavlink-waypoints/mission.waypoints', { lat: [63.453, 63.457, 2], lon: [10.305, 10.315] }],
  [
    'qgc-plan/mission.plan',
    { ...BOX, 'waypoint lat': [63.453, 63.453, 1], 'waypoint lon': [10.305, 10.305] },
  ],
  ['zipped-shapefile/area.zip', BOX],
  ['gpx-track/track.gpx', { lat: [63.452, 63.458, 2], lon: [10.305, 10.315], time: [NOON, NOON + 600] }],
  ['nmea-log/gps.log', { lat: [63.455, 63.455, 2], lon: [10.31, 10.3102], time: [NOON, NOON + 10] }],
  ['rbr-rsk/cast.rsk', { temperature: [10, 11], pressure: [0, 1], time: [NOON, NOON + 1] }],
])('inspects %s', async (name, ranges, warning = /^/, options = {}) => {
  const [log] = quiet();
  await inspect(path(name), { json: true, ...options });
  const { variables } = JSON.parse(log.mock.calls[0][0]);
  for (const [quantity, [min, max, count = expect.any(Number)]] of Object.entries(ranges)) {
    const digits = /lat|lon/.test(quantity) ? 6 : 3;
    expect(
      variables.find((variable) => variable.name === quantity),
      quantity,
    ).toMatchObject({ min: near(min, digits), max: near(max, digits), count });
  }
  expect(warnings()).toMatch(warning);
});

const twoCasts = (first, second) => [
  [0, 20, 63.452, 10.305, first],
  [5, 30, 63.452, 10.305, first],
  [0, 22, 63.458, 10.315, second],
  [5, 32, 63.458, 10.315, second],
];

it.each([
  [
    'depth-negative-readings/auv.csv',
    [
      [0.1, 20],
      [5, 34],
      [10, 34.5],
    ],
    /sign is turned.*--vertical depth/,
  ],
  [
    'absolute-pressure-netcdf/ctd.nc',
    [
      [0, 20],
      [4.95, 34],
    ],
  ],
  [
    'height-axis-table/sensor.csv',
    [
      [0, 20],
      [5, 34],
    ],
  ],
  [
    'argo-flags-ignored/profile.nc',
    [
      [0, 34.2],
      [19.81, 34.4],
    ],
    /PSAL_ADJUSTED/,
  ],
  [
    'qc-cast-bottom/cast.csv',
    [
      [0, 18],
      [1, 22],
      [2, 32],
    ],
  ],
  ['cf-ragged-profiles/casts.nc', twoCasts(utc('01T10:00:00'), utc('01T11:00:00'))],
  ['copernicus-insitu/profiles.nc', twoCasts(NOON, utc('01T18:00:00'))],
  [
    'glider-interleaved/glider.nc',
    [
      [0.99, 25, 63.45505],
      [1.98, 26, 63.45515],
    ],
  ],
  [
    'odv-stations/stations.txt',
    [
      [0, 20],
      [5, 30],
      [10, 34],
    ].map((level) => [...level, 63.455, 10.31, NOON]),
  ],
])('gives the usable salinities of %s', async (name, wanted, warning = /^/) => {
  quiet();
  const readings = await loadObservations(await campaignOf(name), [path(name)]);
  const found = readings
    .map((reading) => [reading.depth, usableValues(reading).salinity, reading.lat, reading.lon, reading.time])
    .filter(([, salinity]) => salinity !== undefined);
  expect(found.map((row) => row.slice(0, wanted[0].length))).toEqual(
    wanted.map((row) => row.map((value, k) => near(value, k < 2 ? 2 : 6))),
  );
  expect(warnings()).toMatch(warning);
});

it('fails the raw salinity that an Argo float flags', async () => {
  quiet();
  const name = 'argo-flags-ignored/profile.nc';
  const readings = await loadObservations(await campaignOf(name), [path(name)], {
    column: { salinity: 'PSAL' },
  });
  expect(readings.map((reading) => usableValues(reading).salinity)).toEqual([34.5, undefined, near(34.7)]);
});

it.each([
  ['seabed-elevation-inverted', /waypoint 1, at 63.45500, 10.31800, is outside the area/],
  ['seabed-table-island', /waypoint 1, at 63.45500, 10.31000, is inside keep-out/],
  ['seabed-feet', /no water deeper than 5 m/],
])('refuses the campaign of %s', (name, message) => expect(campaignOf(name)).rejects.toThrow(message));

const MIDDLE = { lat: 63.455, lon: 10.31 };

it.each([
  ['fvcom-layers-averaged', { 5: 20, 15: 34 }],
  ['depth-marked-up', { 0: 20, 5: 30 }, /marked positive up/],
  ['yaml-nbsp', { 0: 30 }],
])('takes the prior of %s', async (name, byDepth, warning = /^/) => {
  quiet();
  const { fields, frame } = await campaignOf(name);
  for (const [depth, value] of Object.entries(byDepth))
    expect(fields[0].prior({ ...frame.toPoint(MIDDLE), depth: Number(depth) })).toBeCloseTo(value, 4);
  expect(warnings()).toMatch(warning);
});

it.each(['xyz-soundings', 'gmt-grid'])('has 30 m of water throughout %s', async (name) => {
  quiet();
  const { seabed, lattice, water } = (await campaignOf(name)).chart;
  expect(water.boundary).toHaveLength(4);
  expect(lattice.columns.map((point) => seabed.depthAt(point))).toEqual(lattice.columns.map(() => near(30)));
});

it.each([
  ['utm-table', { lat: [63.4508, 63.45996], lon: [10.30347, 10.32393] }],
  ['mission-planner-poly', BOX],
])('takes the area of %s', async (name, ranges) => {
  quiet();
  const { chart, frame } = await campaignOf(name);
  const corners = chart.water.boundary.map((point) => frame.toLatLon(point));
  for (const [axis, ends] of Object.entries(ranges))
    expect([Math.min, Math.max].map((end) => end(...corners.map((corner) => corner[axis])))).toEqual(
      ends.map((end) => near(end, 4)),
    );
});

it('places readings along a sparse GPX track', async () => {
  const track = Track.of(await openInput(path('gpx-track/track.gpx')));
  expect(track.positionAt(NOON + 300)).toEqual({ lat: near(63.455, 9), lon: near(10.31, 9), depth: 0 });
});
