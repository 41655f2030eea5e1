// Readings on their way in: `import` beside `inspect` and a plain COPY, and REST and a model's rebuilding beside the first
// release. node test/bench/import.js [--rows N]... [--posted N] [--runs N]     A count of 0 leaves that part out.
import { spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { appendFileSync, createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import copyStreams from 'pg-copy-streams';
import { compare, medians, shown } from './data/figures.js';
import { peakMegabytes, timed, withServer } from './data/server.js';
import { commandOf, RELEASE, releaseFolder, ROOT } from './release.js';

const { values: flags } = parseArgs({
  options: {
    rows: { type: 'string', multiple: true, default: ['400000', '4000000'] },
    posted: { type: 'string', default: '400000' },
    runs: { type: 'string', default: '3' },
  },
});
const REPORT =
  "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";
const [START, POST, VEHICLES] = [Date.UTC(2020, 0), 10_000, 20];
/** The table that an import and an are compared with. */
const PLAIN_TABLE = `
  CREATE TABLE plain (id text PRIMARY KEY, platform text, time timestamptz, lat float8, lon float8, depth float8,
    salinity float8, temperature float8);
  CREATE INDEX ON plain (platform, time)`;
const release = releaseFolder();
const folder = mkdtempSync(join(tmpdir(), 'halocline-bench-'));

function readingAt(second, vehicle = 0) {
  const k = second + 977 * vehicle;
  const [lat, lon, depth, salinity, temperature] = [
    63.45 + 0.002 * Math.sin(k / 500),
    10.41 + 0.004 * Math.cos(k / 700),
    2 + Math.sin(k / 20),
    27 + Math.sin(k / 90),
    9 + Math.cos(k / 80),
  ].map((value) => Number(value.toFixed(6)));
  return {
    time: new Date(START + 1000 * second).toISOString(),
    lat,
    lon,
    depth,
    values: { salinity, temperature },
  };
}

/** One file for Halocline, and one for COPY with ids as long as those that an import gives. */
function writeRows(count) {
  const [file, plain] = [join(folder, 'auv.csv'), join(folder, 'plain.csv')];
  writeFileSync(file, 'time,lat,lon,depth,salinity,temperature\n');
  writeFileSync(plain, '');
  for (let from = 0; from < count; from += 10_000) {
    const rows = Array.from({ length: 10_000 }, (_, k) => {
      const { values, ...place } = readingAt(from + k);
      return `${Object.values({ ...place, ...values }).join()}\n`;
    });
    appendFileSync(file, rows.join(''));
    appendFileSync(
      plain,
      rows.map((row, k) => `file/${START / 1000 + from + k}.000/1a2b3c4-5d6e7f,auv,${row}`).join(''),
    );
  }
  return { file, plain };
}

async function command(build, ...args) {
  let log = '';
  const seconds = await timed(async () => {
    const child = spawn(process.execPath, ['--import', REPORT, commandOf(build), ...args], {
      env: { PATH: process.env.PATH, NODE_OPTIONS: process.env.NODE_OPTIONS },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    child.stderr.on('data', (chunk) => (log += chunk));
    if ((await once(child, 'close'))[0] !== 0) throw new Error(log);
  });
  return [seconds, Number(/peak (\d+)/.exec(log)[1]) / 1024];
}

async function inNewFolder(build, field, work) {
  const data = join(folder, 'data');
  return withServer(build, data, field, (server) => work({ ...server, data })).finally(() =>
    rmSync(data, { recursive: true, force: true }),
  );
}

async function importRows(count) {
  const { file, plain } = writeRows(count);
  const found = await medians(Number(flags.runs), () =>
    inNewFolder(ROOT, 'oxygen', async ({ ask, sql, pid, data }) => {
      const bytes = async (test) =>
        (
          await sql.query(
            `SELECT sum(pg_total_relation_size(relid))::float8 FROM pg_stat_user_tables WHERE ${test}`,
          )
        ).rows[0].sum / count;
      const [[inspect], [earlier]] = [
        await command(ROOT, 'inspect', file),
        await command(release, 'inspect', file),
      ];
      const [seconds, megabytes] = await command(ROOT, 'import', file, '--data', data);
      if ((await ask('observations/series')).items[0].count !== count)
        throw new Error('Readings are missing.');
      // Staged batches are dead rows until autovacuum comes round.
      await sql.query('VACUUM import_batches');
      await sql.query(PLAIN_TABLE);
      const copy = await timed(() =>
        pipeline(createReadStream(plain), sql.query(copyStreams.from('COPY plain FROM STDIN CSV'))),
      );
      const [disk, plainDisk] = [await bytes("relname <> 'plain'"), await bytes("relname = 'plain'")];
      return {
        inspect,
        earlier,
        seconds,
        megabytes,
        server: peakMegabytes(pid),
        copy,
        disk,
        plainDisk,
        journal: await bytes("relname = 'journal'"),
      };
    }),
  );
  console.log(`${count} rows`);
  compare('  inspect', 's', found.inspect, RELEASE, found.earlier);
  compare('  import', 's', found.seconds, 'inspect', found.inspect);
  compare('  import', 's', found.seconds, 'COPY', found.copy);
  compare('  disk for a reading', 'bytes', found.disk, 'the plain table', found.plainDisk);
  console.log(`  of which the journal: ${shown(found.journal)} bytes`);
  console.log(
    `  peak memory: ${shown(found.megabytes)} MB in the command, ${shown(found.server)} MB in the server`,
  );
}

/** A fleet's readings in order of time. The map is asked for, so each time includes the model's work. */
async function post(count) {
  const bodies = Array.from({ length: count / POST }, (_, batch) => {
    const items = Array.from({ length: POST }, (__, offset) => {
      const [second, vehicle] = [Math.floor((batch * POST + offset) / VEHICLES), offset % VEHICLES];
      return { id: `auv-${vehicle}/${second}`, platform: `auv-${vehicle}`, ...readingAt(second, vehicle) };
    });
    return JSON.stringify({ items });
  });
  const measure = (build) =>
    inNewFolder(build, 'salinity', async ({ ask }) => {
      await ask('fields/salinity');
      const ingest = await timed(async () => {
        for (const body of bodies)
          if ((await ask('observations', body)).stored !== POST) throw new Error('Readings are missing.');
        await ask('fields/salinity');
      });
      const { time } = readingAt(0);
      const rebuild = await timed(async () => {
        await ask('rejections', { platform: 'auv-0', from: time, to: time });
        await ask('fields/salinity');
      });
      return { ingest, rebuild };
    });
  const found = await medians(Number(flags.runs), async () => {
    const [ours, theirs] = [await measure(ROOT), await measure(release)];
    return { ...ours, earlierIngest: theirs.ingest, earlierRebuild: theirs.rebuild };
  });
  console.log(`${count} readings of ${VEHICLES} vehicles`);
  compare('  posted', 'a second', count / found.ingest, RELEASE, count / found.earlierIngest);
  compare('  rebuilt into a model', 'a second', count / found.rebuild, RELEASE, count / found.earlierRebuild);
}

try {
  for (const count of flags.rows.map(Number)) if (count > 0) await importRows(count);
  if (Number(flags.posted) > 0) await post(Number(flags.posted));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
