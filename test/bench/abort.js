// From an operator's abort to its bytes at a vehicle's socket, under each load and under all at once, in `halocline up`.
// Also the time to route round a coast of 9,900 points. `npm run bench:abort -- [LOAD]...`
import { spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { createInterface } from 'node:readline';
import { clearInterval, setInterval } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';

import { SafeWater } from '#lib/core/geo/safe-water';
import { DEGREE } from '#lib/core/numerics/scalar';
import { Router } from '#lib/planning/router';
import { decodeFrame, encodeFrame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { message } from '#lib/protocols/imc/message';
import { freePort } from '#runtime/system/ports';
import { coast } from '../support/coast.js';
import { at } from './plume-campaign.js';

const TOKEN = 'bench-admin-token';
/** Milliseconds for which each load runs. */
const SPELL = Number(process.env.SPELL ?? 20_000);
const [WEST, EAST] = [
  { east: 2000, north: 700 },
  { east: 6000, north: 700 },
];

const box = (side) => [at(0, 0), at(side, 0), at(side, side), at(0, side)];
const fields = {
  salinity: {
    prior: 30,
    noise: 0.2,
    maxPoints: 200,
    threshold: 29,
    covariance: { sd: 1.5, range: { lateral: 300, depth: 4 } },
  },
};
const vehicle = (name, rest) => ({ name, speed: 1.5, budget: { distance: 1e7 }, control: 'manual', ...rest });
const campaign = (name, area, vehicles) => ({
  name,
  area: { boundary: box(1000), spacing: 50, depths: [0.5], ...area },
  fields,
  vehicles,
});
const many = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const FINE = { boundary: box(7000), spacing: 10 };

/** An AUV at the far end of a TCP link, which says where it is and notes each abort. */
async function startAuv() {
  const auv = { onAbort: () => undefined };
  const server = createServer({ noDelay: true }, (socket) => {
    const { lat, lon } = at(100, 100);
    const timer = setInterval(() => {
      const header = {
        sync: 0xfe54,
        littleEndian: true,
        src: 30,
        srcEntity: 1,
        dst: 0xffff,
        dstEntity: 255,
        time: Date.now() / 1000,
      };
      socket.write(encodeFrame(header, message('EstimatedState', { lat: lat * DEGREE, lon: lon * DEGREE })));
    }, 500);
    const reader = new FrameReader();
    socket.on('error', () => undefined).on('close', () => clearInterval(timer));
    socket.on('data', (bytes) => {
      for (const frame of reader.push(bytes)) if (decodeFrame(frame)?.type === 'Abort') auv.onAbort();
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return Object.assign(auv, { port: server.address().port, close: () => server.close() });
}

async function startStack(auv) {
  const [folder, linkPort] = [mkdtempSync(join(tmpdir(), 'halocline-bench-')), await freePort()];
  const link = { type: 'imc-tcp', host: '127.0.0.1', port: auv.port, ftp: false };
  const real = campaign('real', {}, [
    vehicle('auv', { link }),
    vehicle('caller', { link: { type: 'http' } }),
  ]);
  writeFileSync(join(folder, 'campaign.json'), JSON.stringify(real));
  const flags = ['up', join(folder, 'campaign.json'), '--data', join(folder, 'data'), '--port', '0'];
  const child = spawn(process.execPath, ['dist/bundle/main.js', ...flags], {
    env: {
      PATH: process.env.PATH,
      HALOCLINE_ADMIN_TOKEN: TOKEN,
      HALOCLINE_LINK_PORT: String(linkPort),
      HALOCLINE_LOG_LEVEL: 'error',
    },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await once(createInterface(child.stdout), 'line');
  const call = async (url, token, method, body) => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const response = await globalThis.fetch(url, {
      method,
      headers,
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, ...(text.length < 100_000 && JSON.parse(text || '{}')) };
  };
  const api = (method, path, body) =>
    call(`${/http:\/\/[^/]+/.exec(line)[0]}/api/v1/${path}`, TOKEN, method, body);
  const must = async (...request) => {
    const answer = await api(...request);
    if (answer.status >= 300) throw new Error(`${request[1]}: ${answer.detail}`);
    return answer;
  };
  const reporter = async (name, who) => {
    const path = `campaigns/${name}/vehicles/${who}`;
    const { token } = await must('POST', `${path}/token`);
    const report = (body) =>
      call(`http://127.0.0.1:${linkPort}/links/v1/${path}/report`, token, 'POST', body);
    while ((await report({}).catch(() => undefined))?.status !== 200) await sleep(100);
    return report;
  };
  const stop = async () => {
    child.kill('SIGINT');
    await once(child, 'exit');
    rmSync(folder, { recursive: true, force: true });
  };
  return { api, must, reporter, stop, spool: join(folder, 'data/spool') };
}

/** Each sets up, and gives what is then done over and over. */
const LOADS = {
  idle: async () => () => sleep(100),

  async coast({ must, reporter }) {
    const area = { boundary: coast().map(({ east, north }) => at(east, north)), spacing: 100 };
    await must(
      'POST',
      'campaigns',
      campaign('coast', area, [vehicle('boat', { kind: 'asv', link: { type: 'http' } })]),
    );
    await (
      await reporter('coast', 'boat')
    )({ positions: [{ time: new Date().toISOString(), ...at(WEST.east, WEST.north) }] });
    return () =>
      must('POST', 'campaigns/coast/commands/check', {
        vehicle: 'boat',
        type: 'goto',
        ...at(EAST.east, EAST.north),
      });
  },

  async rehearsal({ must }) {
    const fleet = many(10, (k) =>
      vehicle(`auv-${k}`, { control: 'auto', strategy: { name: 'myopic' }, start: at(50 + 90 * k, 100) }),
    );
    await must('POST', 'campaigns?simulate=true', {
      ...campaign('rehearsal', {}, fleet),
      simulation: { speed: 1000 },
    });
    return () => sleep(100);
  },

  async draft({ must }) {
    const draft = campaign(
      'draft',
      FINE,
      many(20, (k) => vehicle(`auv-${k}`, { turnRadius: 20 + k })),
    );
    return async () => {
      const { problem } = await must('POST', 'drafts/check', draft);
      if (problem) throw new Error(problem);
    };
  },

  async readings({ must }) {
    const items = many(50_000, (k) => ({
      id: `ROUND/${k}`,
      platform: 'ship-ROUND',
      time: new Date(Date.now() - 1000 * (50_000 - k)).toISOString(),
      ...at(500 + 450 * Math.sin(k / 410), 500 + 450 * Math.sin(k / 670)),
      values: { salinity: 30 + Math.sin(k / 100) },
    }));
    let [body, round] = [JSON.stringify({ items }), 0];
    return () => must('POST', 'campaigns/real/observations', body.replaceAll('ROUND', round++));
  },

  async map({ must }) {
    await must('POST', 'campaigns', campaign('large', FINE, []));
    return () => must('GET', 'campaigns/large/fields/salinity');
  },

  /** A spool that cannot be written to, as on a full disk. */
  async spool({ spool }) {
    rmSync(spool, { recursive: true, force: true, maxRetries: 10 });
    writeFileSync(spool, '');
    return () => sleep(100);
  },
};

/** Milliseconds from handing a vehicle to the planner until it proposes. */
async function timePlan({ must }, report) {
  const path = 'campaigns/real/vehicles/caller';
  await report({ positions: [{ time: new Date().toISOString(), ...at(500, 500) }] });
  const started = performance.now();
  await must('PATCH', path, { control: 'approve' });
  while ((await must('GET', path)).command.stage !== 'proposed') await sleep(20);
  const taken = performance.now() - started;
  await must('PATCH', path, { control: 'manual' });
  return taken;
}

/** Milliseconds from each abort's request until the AUV has it, and until a vehicle that calls ten times a second has. */
async function measure(names) {
  const auv = await startAuv();
  const stack = await startStack(auv);
  const times = { tcp: [], http: [], plan: [] };
  try {
    const report = await stack.reporter('real', 'caller');
    const tasks = [];
    for (const name of names) tasks.push(await LOADS[name](stack));
    let isRunning = true;
    const loads = tasks.map(async (task) => {
      while (isRunning) await task();
    });
    for (const load of loads) load.catch((error) => isRunning && console.error(error.message));
    for (const end = performance.now() + SPELL; performance.now() < end; await sleep(300)) {
      const started = performance.now();
      const heard = new Promise((resolve) => (auv.onAbort = resolve)).then(() =>
        times.tcp.push(performance.now() - started),
      );
      const ordering = stack.must('POST', 'campaigns/real/abort');
      while (!(await report({})).commands?.some(({ type }) => type === 'abort')) await sleep(100);
      times.http.push(performance.now() - started);
      await Promise.all([heard, ordering]);
      for (const name of ['auv', 'caller'])
        await stack.must('PATCH', `campaigns/real/vehicles/${name}`, { aborted: false });
    }
    for (let k = 0; k < 3 && ['idle', 'map'].includes(names.join()); k++)
      times.plan.push(await timePlan(stack, report));
    isRunning = false;
  } finally {
    await stack.stop();
    auv.close();
  }
  const summary = (list) =>
    `${list.toSorted((a, b) => a - b)[list.length >> 1].toFixed(0)} / ${Math.max(...list).toFixed(0)}`;
  return {
    aborts: times.tcp.length,
    'TCP, median / worst ms': summary(times.tcp),
    'HTTP, median / worst ms': summary(times.http),
    ...(times.plan.length > 0 && { 'A plan, median / worst ms': summary(times.plan) }),
  };
}

const shore = coast();
const started = performance.now();
const route = new Router(new SafeWater(shore), 15).route(WEST, EAST);
console.log(
  `A first route round 9,900 points: ${(performance.now() - started).toFixed(0)} ms, ${route.length} legs.`,
);

const results = {};
const everything = Object.keys(LOADS).filter((name) => name !== 'idle');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : [...Object.keys(LOADS), 'all'])
  results[name] = await measure(name === 'all' ? everything : [name]);
console.table(results);
