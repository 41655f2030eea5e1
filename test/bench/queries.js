// Queries and a full CSV export at 1 and 10 million readings, and what they do to ingest and commands. After a build:
// node test/bench/queries.js [FOLDER [SIZE...]]     A FOLDER keeps the readings for the next run.
import { execFile, spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import pg from 'pg';
import { seededRandom } from '#lib/core/numerics/random';

const { fetch } = globalThis;
const CLI = join(import.meta.dirname, '../../dist/bundle/main.js');
const [kept, ...sizes] = process.argv.slice(2);
const folder = kept ?? mkdtempSync(join(tmpdir(), 'halocline-bench-'));
const [PLATFORMS, START, QUERIES] = [8, Date.UTC(2024, 5) / 1000, 30];
const corner = (lat, lon) => ({ lat, lon });
const campaign = {
  name: 'bench',
  area: {
    boundary: [corner(63.43, 10.36), corner(63.47, 10.36), corner(63.47, 10.44), corner(63.43, 10.44)],
  },
  fields: { oxygen: { prior: 0, covariance: { sd: 1, range: { lateral: 500 } }, noise: 1 } },
  vehicles: [
    {
      name: 'boat',
      kind: 'asv',
      speed: 2,
      budget: { distance: 1e5 },
      control: 'manual',
      link: { type: 'http' },
    },
  ],
};

/** Platforms that cross 4 km × 4 km at 1 Hz, stored 200 readings at a time. The indexes are built afterwards. */
async function fill(data, size) {
  const port = readFileSync(join(data, 'postgres/postmaster.pid'), 'utf8').split('\n')[3];
  const password = readFileSync(join(data, 'postgres-password'), 'utf8').trim();
  const sql = new pg.Client({ host: '127.0.0.1', port, user: 'halocline', password, database: 'postgres' });
  await sql.connect();
  if ((await sql.query('SELECT FROM series')).rowCount === 0) {
    const { rows } = await sql.query(
      `SELECT indexname, indexdef FROM pg_indexes WHERE indexname ~ '^observations_(by|in)_'`,
    );
    const wave = (period) =>
      `(2 * abs((second / (${period} + 37.0::float8 * p)) - floor(second / (${period} + 37.0::float8 * p)) - 0.5) - 0.5)`;
    await sql.query(`
      BEGIN;
      SET LOCAL maintenance_work_mem = '512MB';
      ${rows.map(({ indexname }) => `DROP INDEX ${indexname};`).join('')}
      ALTER TABLE observations DROP CONSTRAINT observations_pkey;
      INSERT INTO observations (campaign, id, platform, time, lat, lon, depth, "values", findings)
      SELECT 'bench', 'auv-' || p || '/' || second, 'auv-' || p, to_timestamp(${START} + second),
        63.45 + 0.036 * ${wave(7001)}, 10.4 + 0.08 * ${wave(9973)}, 10 + 20 * ${wave(300)},
        jsonb_build_object('salinity', (27 + sin(second / 90.0::float8))::real, 'temperature', (9 + cos(second / 80.0::float8))::real), '[]'
      FROM (SELECT k / 200 % ${PLATFORMS} AS p, k / ${200 * PLATFORMS} * 200 + k % 200 AS second
            FROM (SELECT generate_series(0, ${size - 1}) AS k) numbers) readings;
      ALTER TABLE observations ADD PRIMARY KEY (campaign, id);
      ${rows.map(({ indexdef }) => `${indexdef};`).join('')}
      INSERT INTO series
      SELECT 'bench', platform, variable, count, first, last, 0, 20
      FROM (SELECT platform, count(*), min(time) AS first, max(time) AS last FROM observations GROUP BY 1) totals,
        unnest(ARRAY['salinity', 'temperature']) AS variable;
      COMMIT`);
    await sql.query('VACUUM ANALYZE observations');
  }
  await sql.end();
}

function spread(values) {
  const sorted = values.toSorted((a, b) => a - b).map(Math.round);
  return `median ${sorted[sorted.length >> 1]}, 95% ${sorted[Math.floor(0.95 * sorted.length)]}, most ${sorted.at(-1)}`;
}

async function measure(size, url, token, pid) {
  const call = (path, body) =>
    fetch(`${url}/api/v1/campaigns/bench/${path}`, {
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    });
  const timed = async (path, body) => {
    const started = performance.now();
    const response = await call(path, body);
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.detail);
    return { ms: performance.now() - started, answer };
  };
  const { uniform } = seededRandom('queries', size);
  const iso = (seconds) => new Date(1000 * seconds).toISOString();
  const queries = {
    'platform-hour'(k) {
      const from = START + Math.floor(uniform() * (size / PLATFORMS - 3600));
      return `platform=auv-${k % PLATFORMS}&from=${iso(from)}&to=${iso(from + 3599)}`;
    },
    '100 m box'() {
      const [lat, lon] = [63.433 + 0.033 * uniform(), 10.361 + 0.076 * uniform()];
      return `bbox=${[lon, lat, lon + 0.002, lat + 0.0009]}`;
    },
  };
  for (const [name, query] of Object.entries(queries)) {
    const runs = [];
    for (let k = 0; k < QUERIES; k++) runs.push(await timed(`observations?limit=10000&${query(k)}`));
    console.log(
      `  ${name}, ms: ${spread(runs.map(({ ms }) => ms))}; readings: ${spread(runs.map(({ answer }) => answer.items.length))}`,
    );
  }

  const memory = async () =>
    Number((await promisify(execFile)('ps', ['-o', 'rss=', '-p', pid])).stdout) / 1024;
  const operate = async (label, goesOn) => {
    const [ingest, command, megabytes] = [[], [], []];
    for (let k = 0; goesOn(k); k++) {
      const now = Date.now() / 1000;
      const items = Array.from({ length: 20 }, (_, j) => ({
        ...{ id: `live/${now}/${j}`, platform: 'live', time: iso(now + j / 1000), ...corner(63.5, 10.5) },
        values: { salinity: 30 + uniform() },
      }));
      ingest.push((await timed('observations', { items })).ms);
      command.push((await timed('commands', { vehicle: 'boat', type: 'stop' })).ms);
      megabytes.push(await memory());
      await sleep(200);
    }
    console.log(
      `  ${label}, ms to store 20 readings: ${spread(ingest)}; to take a command: ${spread(command)}`,
    );
    return megabytes;
  };
  const before = await operate('idle', (k) => k < 40);
  let [lines, isDone] = [0, false];
  const started = performance.now();
  const during = operate('exporting', () => !isDone);
  for await (const chunk of (await call('observations?format=csv')).body)
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  const seconds = (performance.now() - started) / 1000;
  isDone = true;
  const megabytes = await during;
  if (lines <= size) throw new Error(`The export has only ${lines} lines.`);
  const peaks = [0, 1, 2, 3].map((k) =>
    Math.max(...megabytes.slice((k * megabytes.length) / 4, ((k + 1) * megabytes.length) / 4)),
  );
  console.log(
    `  CSV of ${lines - 1} rows: ${seconds.toFixed(1)} s; MB before: ${Math.round(before.at(-1))}, at most in each quarter: ${peaks.map(Math.round).join(', ')}`,
  );
}

mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, 'bench.json'), JSON.stringify(campaign));
for (const size of sizes.length > 0 ? sizes.map(Number) : [1e6, 1e7]) {
  const data = join(folder, String(size));
  const server = spawn(
    process.execPath,
    [CLI, 'up', join(folder, 'bench.json'), '--port', '0', '--data', data],
    {
      env: { PATH: process.env.PATH, HALOCLINE_LOG_LEVEL: 'error' },
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const stopped = once(server, 'close');
  try {
    const [, url, token] = /(http:[^#]+)\/#.*token=(\S+)/.exec(
      String(await Promise.race([once(server.stdout, 'data'), stopped])),
    );
    await fill(data, size);
    console.log(`${size} readings`);
    await measure(size, url, token, server.pid);
  } finally {
    server.kill('SIGINT');
    await stopped;
    if (!kept) rmSync(data, { recursive: true, force: true });
  }
}
if (!kept) rmSync(folder, { recursive: true });
