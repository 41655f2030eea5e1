// The whole stack under `halocline up`: from a platform's reading to its next command, start-up time and memory.
// Then the same with ten times the nodes, readings and vehicles. `npm run bench:stack -- [VARIANT]...`, on Linux.
import { spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

import { seededRandom } from '#lib/core/numerics/random';
import { freePort } from '#runtime/system/ports';
import { at, frame, plumeCampaign } from './plume-campaign.js';

const BASE = { across: 25, readings: 10_000, vehicles: 1, strategy: 'lookahead' };
const VARIANTS = {
  myopic: { ...BASE, strategy: 'myopic' },
  lookahead: BASE,
  nodes: { ...BASE, across: 79 },
  readings: { ...BASE, readings: 100_000 },
  vehicles: { ...BASE, vehicles: 10 },
};
const [ROUNDS, TOKEN] = [15, 'bench-admin-token'];

const { normal } = seededRandom('stack');
const salinityAt = (place) => 26 + frame.toPoint(place).north / 250 + 0.2 * normal();

async function post(url, token, body) {
  const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
  const response = await globalThis
    .fetch(url, { method: 'POST', headers, body: JSON.stringify(body) })
    .catch(() => undefined);
  return response?.ok ? response.json() : undefined;
}

async function start(folder, linkPort) {
  const started = performance.now();
  const flags = ['up', join(folder, 'campaign.json'), '--data', join(folder, 'data'), '--port', '0'];
  const child = spawn(process.execPath, ['dist/bundle/main.js', ...flags], {
    env: { PATH: process.env.PATH, HALOCLINE_ADMIN_TOKEN: TOKEN, HALOCLINE_LINK_PORT: String(linkPort) },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const stop = () => (child.kill('SIGINT'), once(child, 'exit'));
  for await (const line of createInterface(child.stdout)) {
    const origin = /http:\/\/[^/]+/.exec(line)?.[0];
    if (origin) return { api: `${origin}/api/v1/campaigns/bench`, pid: child.pid, started, stop };
  }
  throw new Error('halocline up did not start.');
}

/** An hour or a day of history, along a path that wanders over the whole area. */
async function preload(api, count) {
  const reading = (k) => {
    const place = at(500 + 450 * Math.sin(k / 410), 500 + 450 * Math.sin(k / 670));
    const time = new Date(Date.now() - 1000 * (count - k)).toISOString();
    const values = { salinity: salinityAt(place) };
    return { id: `r${k}`, platform: 'auv-0', time, ...place, depth: 1.5 + Math.sin(k / 30), values };
  };
  for (let first = 0; first < count; first += 5000) {
    const items = Array.from({ length: 5000 }, (_, k) => reading(first + k));
    if (!(await post(`${api}/observations`, TOKEN, { items }))) throw new Error('The readings were refused.');
  }
}

/** Arrives at the end of its command with a reading, and asks until it has the next. */
async function nextCommand(platform) {
  const [time, started] = [new Date().toISOString(), performance.now()];
  const positions = [{ time, ...platform.place }];
  const commands = platform.command ? [{ id: platform.command, stage: 'done' }] : [];
  const observations = [{ id: time, ...positions[0], values: { salinity: salinityAt(platform.place) } }];
  for (
    let report = { positions, observations, commands };
    performance.now() - started < 120_000;
    await sleep(10)
  ) {
    const answer = await post(platform.url, platform.token, report);
    const command = answer?.commands.find(({ id }) => id !== platform.command);
    if (answer) report = {};
    if (!command) continue;
    const latency = performance.now() - started;
    Object.assign(platform, { command: command.id, place: { ...command.waypoints.at(-1), depth: 0 } });
    await post(platform.url, platform.token, { commands: [{ id: command.id, stage: 'executing' }] });
    return latency;
  }
  throw new Error('No command came.');
}

async function measure(variant) {
  const [folder, linkPort, campaign] = [
    mkdtempSync(join(tmpdir(), 'halocline-bench-')),
    await freePort(),
    plumeCampaign(variant),
  ];
  writeFileSync(join(folder, 'campaign.json'), JSON.stringify(campaign));
  let shore = await start(folder, linkPort);
  const seconds = () => Number(((performance.now() - shore.started) / 1000).toFixed(1));
  try {
    const firstStart = seconds();
    await preload(shore.api, variant.readings);
    const platforms = [];
    for (const { name, start: place } of campaign.vehicles) {
      const { token } = await post(`${shore.api}/vehicles/${name}/token`, TOKEN);
      const url = `http://127.0.0.1:${linkPort}/links/v1/campaigns/bench/vehicles/${name}/report`;
      await nextCommand(platforms[platforms.push({ url, token, place: { ...place, depth: 0 } }) - 1]);
    }
    const latencies = [];
    for (let round = 0; round < ROUNDS; round++)
      latencies.push(await nextCommand(platforms[round % platforms.length]));
    const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${shore.pid}/status`, 'utf8'))[1];
    await shore.stop();
    shore = await start(folder, linkPort);
    await nextCommand(platforms[0]);
    latencies.sort((a, b) => a - b);
    return {
      'latency, ms': Math.round(latencies[ROUNDS >> 1]),
      'worst, ms': Math.round(latencies.at(-1)),
      'first start, s': firstStart,
      'restart to a command, s': seconds(),
      'peak memory, MB': Math.round(peak / 1000),
    };
  } finally {
    await shore.stop();
    rmSync(folder, { recursive: true });
  }
}

const results = {};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(VARIANTS))
  results[name] = await measure(VARIANTS[name]);
console.table(results);
