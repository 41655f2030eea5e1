// Time and peak memory of reading, and of importing, generated CSV files. Run after a build.
import { spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';

const ROOT = join(import.meta.dirname, '../..');
const CLI = join(ROOT, 'dist/bundle/main.js');
const REPORT =
  "data:text/javascript,process.on('exit',()=>console.error('usage',JSON.stringify(process.resourceUsage())))";
const env = { PATH: process.env.PATH };
const folder = mkdtempSync(join(tmpdir(), 'halocline-bench-'));

function writeRows(count, start) {
  const file = join(folder, `${count}.csv`);
  writeFileSync(file, 'time,lat,lon,depth,salinity,temperature\n');
  for (let from = 0; from < count; from += 10_000) {
    const rows = Array.from({ length: 10_000 }, (_, offset) => {
      const k = from + offset;
      const numbers = [
        63.45 + 0.002 * Math.sin(k / 500),
        10.41 + 0.004 * Math.cos(k / 700),
        2 + Math.sin(k / 20),
        27 + Math.sin(k / 90),
        9 + Math.cos(k / 80),
      ];
      return `${new Date(start + 1000 * k).toISOString()},${numbers.map((value) => value.toFixed(6)).join()}\n`;
    });
    appendFileSync(file, rows.join(''));
  }
  return file;
}

async function measure(...args) {
  const started = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT, CLI, ...args], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  if ((await once(child, 'close'))[0] !== 0) throw new Error(log);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(/usage (.*)/.exec(log)[1]);
  const tenths = (seconds) => Number(seconds.toFixed(1));
  return {
    seconds: tenths((performance.now() - started) / 1000),
    cpuSeconds: tenths((userCPUTime + systemCPUTime) / 1e6),
    peakMB: Math.round(maxRSS / 1024),
  };
}

// The campaign maps another quantity, so that the figures are the import's and not a model's.
const corners = [
  [63.44, 10.4],
  [63.46, 10.4],
  [63.46, 10.42],
].map(([lat, lon]) => ({ lat, lon }));
const fields = { oxygen: { prior: 0, covariance: { sd: 1, range: { lateral: 500 } }, noise: 1 } };
writeFileSync(
  join(folder, 'bench.json'),
  JSON.stringify({ name: 'bench', area: { boundary: corners }, fields }),
);
const data = ['--data', join(folder, 'data')];
const server = spawn(process.execPath, [CLI, 'up', join(folder, 'bench.json'), '--port', '0', ...data], {
  env,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const stopped = once(server, 'close');
try {
  await Promise.race([once(server.stdout, 'data'), stopped]);

  for (const [k, count] of [100_000, 1_000_000].entries()) {
    const file = writeRows(count, Date.UTC(2020 + k, 0));
    console.log('inspect', count, await measure('inspect', file));
    console.log('import', count, await measure('import', file, ...data));
  }
} finally {
  server.kill('SIGINT');
  await stopped;
  rmSync(folder, { recursive: true, force: true });
}
