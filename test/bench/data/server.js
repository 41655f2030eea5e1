// `halocline up` of some build, with its database, for the benchmarks of data.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import pg from 'pg';
import { commandOf } from '../release.js';

const corners = [
  [63.43, 10.36],
  [63.47, 10.36],
  [63.47, 10.44],
  [63.43, 10.44],
].map(([lat, lon]) => ({ lat, lon }));

export function spawnServer(build, data, field, stderr = 'inherit') {
  const campaign = {
    name: 'bench',
    area: { boundary: corners, depths: [1, 2, 3] },
    fields: { [field]: { prior: 27, covariance: { sd: 1, range: { lateral: 500, depth: 5 } }, noise: 1 } },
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
  mkdirSync(join(data, '..'), { recursive: true });
  writeFileSync(`${data}.json`, JSON.stringify(campaign));
  const { PATH, NODE_OPTIONS } = process.env;
  return spawn(process.execPath, [commandOf(build), 'up', `${data}.json`, '--port', '0', '--data', data], {
    env: { PATH, NODE_OPTIONS, HALOCLINE_LOG_LEVEL: stderr === 'pipe' ? 'info' : 'error' },
    stdio: ['ignore', 'pipe', stderr],
  });
}

/** The campaign maps `field`. No reading has oxygen, so with that the figures are not a model's. */
export async function withServer(build, data, field, work) {
  const server = spawnServer(build, data, field);
  const stopped = once(server, 'close');
  try {
    const [, url, token] = /(http:[^#]+)\/#.*token=(\S+)/.exec(
      String(await Promise.race([once(server.stdout, 'data'), stopped])),
    );
    const call = async (path, body) => {
      const response = await globalThis.fetch(`${url}/api/v1/campaigns/bench/${path}`, {
        headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        ...(body && { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body) }),
      });
      if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
      return response;
    };
    const port = readFileSync(join(data, 'postgres/postmaster.pid'), 'utf8').split('\n')[3];
    const password = readFileSync(join(data, 'postgres-password'), 'utf8').trim();
    const sql = new pg.Client({ host: '127.0.0.1', port, user: 'halocline', password, database: 'postgres' });
    await sql.connect();
    const ask = async (path, body) => (await call(path, body)).json();
    return await work({ call, ask, sql, pid: server.pid }).finally(() => sql.end());
  } finally {
    server.kill('SIGINT');
    await stopped;
  }
}

/** Seconds. */
export async function timed(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

export function peakMegabytes(pid) {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}
