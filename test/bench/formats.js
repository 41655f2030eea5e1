// Time and peak memory of `inspect` on each kind of file, at a usual size and at ten times that. Run after a build.
import { spawnSync } from 'node:child_process';
import console from 'node:console';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { writeClassic } from '#lib/data/formats/netcdf/write-classic';

const CLI = join(import.meta.dirname, '../../dist/bundle/main.js');
const REPORT =
  "data:text/javascript,process.on('exit',()=>console.error('rss',process.resourceUsage().maxRSS))";
const USUAL_ROWS = 20_000;
const START = 1_717_243_200;

const iso = (k) => new Date(1000 * (START + k)).toISOString();
const wave = (k, middle, size) => (middle + size * Math.sin(k / 300)).toFixed(5);
const lines = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join('\n');
const variable = (name, dimension, count, valueAt, attributes = {}) => ({
  name,
  dimensions: [dimension],
  shape: [count],
  type: 'f64',
  attributes: new Map(Object.entries(attributes)),
  read: () => Float64Array.from({ length: count }, (_, k) => Number(valueAt(k))),
});

const KINDS = {
  'plain table': (count) =>
    `time,lat,lon,depth,salinity\n${lines(count, (k) => [iso(k), wave(k, 63, 0.01), wave(k, 10, 0.01), wave(k, 5, 4), wave(k, 30, 2)].join())}`,
  'sessions of 20 rows': (count) =>
    lines(
      count,
      (k) =>
        `${k % 20 ? '' : 'Latitude: 63.4\nLongitude: 10.3\nDate,Time,Depth m,Sal psu\n'}${iso(k).slice(0, 19).replace('T', ',')},${wave(k, 5, 4)},30`,
    ),
  'alternate rows': (count) =>
    `m_present_time m_lat m_lon sci_water_pressure sci_water_temp\ntimestamp lat lon bar degc\n${lines(count, (k) => `${START + k} ${k % 2 ? `NaN NaN ${wave(k, 1, 1)} 9` : '6327.3 1018.6 NaN NaN'}`)}`,
  NMEA: (count) =>
    lines(
      count,
      (k) =>
        `$GPRMC,${iso(k).replace(/..(..)-(..)-(..)T(..):(..):(..).*/, '$4$5$6,A,6327.3,N,01018.6,E,2,90,$3$2$1')},,`,
    ),
  GPX: (count) =>
    `<gpx><trk>${lines(count, (k) => `<trkpt lat="${wave(k, 63, 0.01)}" lon="10"><time>${iso(k)}</time></trkpt>`)}</trk></gpx>`,
  'ragged NetCDF': (count) =>
    writeClassic({
      attributes: new Map(),
      variables: [
        variable('time', 'profile', count / 100, (k) => START + k, { units: 'seconds since 1970-01-01' }),
        variable('lat', 'profile', count / 100, () => 63),
        variable('lon', 'profile', count / 100, () => 10),
        variable('rowSize', 'profile', count / 100, () => 100, { sample_dimension: 'obs' }),
        variable('depth', 'obs', count, (k) => k % 100),
        variable('salinity', 'obs', count, (k) => wave(k, 30, 2)),
      ],
    }),
};

const folder = mkdtempSync(join(tmpdir(), 'halocline-bench-'));
const file = join(folder, 'data');
const results = [];
for (const [kind, write] of Object.entries(KINDS)) {
  for (const rows of [USUAL_ROWS, 10 * USUAL_ROWS]) {
    writeFileSync(file, write(rows));
    const started = performance.now();
    const { status, stderr } = spawnSync(process.execPath, ['--import', REPORT, CLI, 'inspect', file], {
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(stderr);
    const seconds = Number(((performance.now() - started) / 1000).toFixed(2));
    const peak = Math.round(Number(/rss (\d+)/.exec(stderr)[1]) / 1024);
    results.push({
      kind,
      rows,
      MB: Number((statSync(file).size / 1e6).toFixed(1)),
      seconds,
      'peak MiB': peak,
    });
  }
}
rmSync(folder, { recursive: true });
console.table(results);
