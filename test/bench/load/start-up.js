// What `halocline up` takes to start, and what finished campaigns add to that.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'yaml';
import { seededRandom } from '#lib/core/numerics/random';
import { call, ROOT } from '../../cluster/stack.js';
import { residentMegabytes } from './usage.js';
import { readingAt } from './vehicle.js';

const TOKEN = 'benchmark-admin-token';
const READINGS = 2000;
const ROUNDS = 5;
/** Milliseconds after a start at which memory is read. Every periodic look over the campaigns has been made by then. */
const SETTLED = 6000;

/** Starts it, and once it has printed its sign-in link, gives `use` a client. Resolves to the seconds until that link. */
async function startUp(folder, args = [], use = () => undefined) {
  const started = performance.now();
  const child = spawn(
    process.execPath,
    [join(ROOT, 'dist/bundle/main.js'), 'up', ...args, '--port', '0', '--data', folder],
    {
      env: { HALOCLINE_LINK_PORT: '0', HALOCLINE_ADMIN_TOKEN: TOKEN },
      stdio: ['ignore', 'pipe', 'ignore'],
    },
  );
  const exited = once(child, 'close');
  let printed = '';
  const link = new Promise((resolve) =>
    child.stdout.on(
      'data',
      (chunk) =>
        /Sign in: http.*\n/.test((printed += chunk)) && resolve(/Sign in: (http:\/\/[^/]+)/.exec(printed)[1]),
    ),
  );
  const url = await Promise.race([
    link,
    exited.then(() => Promise.reject(new Error('"halocline up" did not start.'))),
  ]);
  const seconds = Math.round(performance.now() - started) / 1000;
  try {
    await use(async (method, path, body) => {
      const answer = await call(method, `${url}/api/v1/${path}`, TOKEN, body);
      if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.status} ${answer.body?.detail}`);
    }, child.pid);
  } finally {
    child.kill('SIGINT');
    await exited;
  }
  return seconds;
}

/** Makes two data folders with one open campaign, one of them with finished ones too. Resolves to what compares them. */
export async function prepareFinished(folder, count) {
  const fleet = parse(readFileSync(join(ROOT, 'infra/simulated-fleet.yaml'), 'utf8'));
  const document = {
    ...fleet,
    vehicles: fleet.vehicles.map((vehicle) => ({ ...vehicle, link: { type: 'http' } })),
  };
  const [file, without, withThem] = ['open.json', 'without', 'with'].map((name) => join(folder, name));
  writeFileSync(file, JSON.stringify(document));
  await startUp(without, [file]);
  const random = seededRandom('finished');
  await startUp(withThem, [file], async (api) => {
    for (let k = 0; k < count; k++) {
      const name = `finished-${k}`;
      const items = Array.from({ length: READINGS }, (_, n) => ({
        id: `${n}`,
        platform: 'ctd',
        ...readingAt(random, k, Date.UTC(2020, 0) + 1000 * n),
      }));
      await api('POST', 'campaigns', { ...document, name });
      await api('POST', `campaigns/${name}/observations`, { items });
      await api('POST', `campaigns/${name}/finish`);
    }
  });
  return async () => {
    const runs = [[], []];
    for (let round = 0; round < ROUNDS; round++)
      for (const [k, data] of [without, withThem].entries()) {
        const run = {};
        run.seconds = await startUp(
          data,
          [file],
          async (_, pid) => (run.megabytes = await sleep(SETTLED).then(() => residentMegabytes(pid))),
        );
        runs[k].push(run);
      }
    const medians = (key) =>
      runs.map((each) => each.map((run) => run[key]).sort((a, b) => a - b)[ROUNDS >> 1]);
    return { campaigns: [0, count], seconds: medians('seconds'), megabytes: medians('megabytes') };
  };
}
