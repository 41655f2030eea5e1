// Readings on their way out. The first release stores them and is queried. This build then upgrades a copy of its folder,
// is killed half-way, and is queried alike. Its export is timed beside a plain COPY.
// node test/bench/queries.js [--size N] [--runs N] [--keep FOLDER]     FOLDER keeps the readings for the next run.
import { Buffer } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import console from 'node:console';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import copyStreams from 'pg-copy-streams';
import { seededRandom } from '#lib/core/numerics/random';
import { compare, medians, shown } from './data/figures.js';
import { fill, fillPlain, PLATFORMS, START } from './data/season.js';
import { peakMegabytes, spawnServer, timed, withServer } from './data/server.js';
import { median, RELEASE, releaseFolder, ROOT } from './release.js';

const { values: flags } = parseArgs({
  options: {
    size: { type: 'string', default: '10000000' },
    runs: { type: 'string', default: '3' },
    keep: { type: 'string' },
  },
});
const [size, runs] = [Number(flags.size), Number(flags.runs)];
const folder = flags.keep ?? mkdtempSync(join(tmpdir(), 'halocline-bench-'));
const [release, earlier, later] = [releaseFolder(), join(folder, 'earlier'), join(folder, 'later')];
const iso = (seconds) => new Date(1000 * seconds).toISOString();

async function exportDigest({ call }) {
  const hash = createHash('sha256');
  for await (const chunk of (await call('observations?format=csv&platform=auv-3')).body) hash.update(chunk);
  return hash.digest('hex');
}

async function prepare() {
  for (const data of [earlier, later]) rmSync(data, { recursive: true, force: true });
  const digest = await withServer(release, earlier, 'oxygen', (server) =>
    fill(server.sql, size).then(() => exportDigest(server)),
  );
  execFileSync('cp', ['-a', earlier, later]);
  const seconds = await timed(async () => {
    const server = spawnServer(ROOT, later, 'oxygen', 'pipe');
    server.stdout.once('data', () => server.kill('SIGINT'));
    for await (const line of createInterface(server.stderr)) {
      const done = /readings: (\d+) of/.exec(line)?.[1];
      if (done) console.log(line);
      if (done >= size / 2) {
        console.log('Killed.');
        server.kill('SIGKILL');
        break;
      }
    }
    if (server.exitCode === null) await once(server, 'exit');
    await withServer(ROOT, later, 'oxygen', () => Promise.resolve());
  });
  await withServer(ROOT, later, 'oxygen', async (server) => {
    if ((await exportDigest(server)) !== digest) throw new Error('The exports differ.');
    await fillPlain(server.sql, size);
  });
  console.log(`Upgraded in ${shown(seconds)} s, and a platform's export is the same byte for byte.`);
  writeFileSync(join(folder, 'ready'), '');
}

/** The median of 30 of each, in milliseconds. */
function query({ ask }) {
  return medians(runs, async (run) => {
    const { uniform } = seededRandom('queries', run);
    const queries = {
      'a platform-hour'(k) {
        const from = START + Math.floor(uniform() * (size / PLATFORMS - 3600));
        return `?limit=10000&platform=auv-${k % PLATFORMS}&from=${iso(from)}&to=${iso(from + 3599)}`;
      },
      'a 100 m box'() {
        const [lat, lon] = [63.433 + 0.033 * uniform(), 10.361 + 0.076 * uniform()];
        return `?limit=10000&bbox=${[lon, lat, lon + 0.002, lat + 0.0009]}`;
      },
    };
    const found = {};
    for (const [name, path] of Object.entries(queries)) {
      const times = [];
      for (let k = 0; k < 30; k++) times.push(await timed(() => ask(`observations${path(k)}`)));
      found[name] = 1000 * median(times);
    }
    for (const [name, bins] of Object.entries({ plot: 'timeBin=10000', profile: 'depthBin=1' }))
      found[`a platform's whole ${name}`] =
        1000 * (await timed(() => ask(`observations/bins?platform=auv-${run}&variable=salinity&${bins}`)));
    return found;
  });
}

async function countLines(stream) {
  let lines = 0;
  for await (const chunk of stream) {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) lines++;
  }
  if (lines !== size + 1) throw new Error(`There are ${lines} lines.`);
}

async function exportAll({ call, ask, sql, pid }) {
  const before = peakMegabytes(pid);
  const { seconds, copy, command } = await medians(runs, async () => {
    const [waits, done] = [[], new globalThis.AbortController()];
    const commanding = (async () => {
      for (; !done.signal.aborted; await sleep(1000))
        waits.push(await timed(() => ask('commands', { vehicle: 'boat', type: 'stop' })));
    })();
    const ours = await timed(async () => countLines((await call('observations?format=csv')).body));
    done.abort();
    await commanding;
    const plain = await timed(() => countLines(sql.query(copyStreams.to('COPY plain TO STDOUT CSV HEADER'))));
    return { seconds: ours, copy: plain, command: median(waits) };
  });
  compare('CSV export', 's', seconds, 'COPY', copy);
  console.log(
    `  a command meanwhile: ${shown(1000 * command)} ms; peak memory: ${shown(peakMegabytes(pid))} MB, from ${shown(before)}`,
  );
}

try {
  if (!existsSync(join(folder, 'ready'))) await prepare();
  if (runs > 0) {
    const theirs = await withServer(release, earlier, 'oxygen', query);
    await withServer(ROOT, later, 'oxygen', async (server) => {
      for (const [name, ms] of Object.entries(await query(server)))
        compare(name, 'ms', ms, RELEASE, theirs[name]);
      await exportAll(server);
    });
  }
} finally {
  if (!flags.keep) rmSync(folder, { recursive: true, force: true });
}
