// The control room under a large fleet with a long history: time to a usable page, a position's delay, and memory.
// VEHICLES and HOURS set the size. With DATA, that folder is kept, and a later run skips storing the history.
import { spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { clearInterval, setInterval } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { SYNC } from '#lib/protocols/imc/constants';
import { encodeFrame } from '#lib/protocols/imc/frame';
import { message } from '#lib/protocols/imc/message';
import { freePort } from '#runtime/system/ports';

const { fetch } = globalThis;
const { VEHICLES = 20, HOURS = 24, DATA, CHROMIUM = '/usr/bin/chromium' } = process.env;
const [LOADS, WATCH_SECONDS, FURTHER_HOURS] = [5, 60, 4];
const SIDE = 8000;
const frame = new LocalFrame({ lat: 63.4, lon: 10.2 });
const names = Array.from({ length: Number(VEHICLES) }, (_, k) => `auv-${k + 1}`);
const folder = mkdtempSync(join(tmpdir(), 'halocline-bench-'));
const now = () => Date.now() / 1000;
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

/** Each vehicle yo-yos along a Lissajous figure of its own, at about 1.5 m/s. */
function sample(vehicle, time) {
  const [east, north] = [1, 1.37].map(
    (rate, axis) => SIDE * (0.5 + 0.45 * Math.sin((rate + vehicle / 50) * 3.5e-4 * time + vehicle + axis)),
  );
  const depth = 2 + 1.5 * Math.sin(time / 40);
  const salinity = 28 + 3 * Math.tanh((east - 4000 - 900 * Math.sin(north / 1200)) / 900) + 0.3 * depth;
  return { ...frame.toLatLon({ east, north }), depth, salinity };
}

/** A vehicle's end of an IMC link. */
async function startVehicle(index) {
  const sockets = new Set();
  const server = createServer((socket) =>
    sockets.add(
      socket
        .on('error', () => undefined)
        .on('close', () => sockets.delete(socket))
        .resume(),
    ),
  );
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const report = (time) => {
    const { lat, lon, depth, salinity } = sample(index, time);
    const header = {
      sync: SYNC.lsts,
      littleEndian: true,
      time,
      src: 100 + index,
      srcEntity: 1,
      dst: 0xffff,
      dstEntity: 255,
    };
    const state = { lat: (lat * Math.PI) / 180, lon: (lon * Math.PI) / 180, depth, u: 1.5 };
    for (const each of [message('EstimatedState', state), message('Salinity', { value: salinity })])
      for (const socket of sockets) socket.write(encodeFrame(header, each));
  };
  return { port: server.address().port, report };
}

const vehicles = await Promise.all(names.map((_, index) => startVehicle(index)));
const corners = [
  [0, 0],
  [SIDE, 0],
  [SIDE, SIDE],
  [0, SIDE],
].map(([east, north]) => frame.toLatLon({ east, north }));
const campaign = {
  name: 'bench',
  area: { boundary: corners, depths: [0.5, 2, 3.5] },
  fields: {
    salinity: {
      prior: 28,
      covariance: { sd: 2, range: { lateral: 3000, depth: 8 } },
      noise: 0.3,
      threshold: 28,
    },
  },
  vehicles: names.map((name, k) => ({
    name,
    speed: 1.5,
    budget: { distance: 1e6 },
    control: 'manual',
    links: [{ type: 'imc-tcp', host: '127.0.0.1', port: vehicles[k].port }, { type: 'http' }],
  })),
};
const [file, linkPort] = [join(folder, 'bench.json'), await freePort()];
writeFileSync(file, JSON.stringify(campaign));
const env = {
  PATH: process.env.PATH,
  HALOCLINE_ADMIN_TOKEN: 'bench',
  HALOCLINE_LINK_PORT: linkPort,
  HALOCLINE_LOG_LEVEL: 'error',
};
const cli = join(import.meta.dirname, '../../dist/bundle/main.js');
const up = spawn(process.execPath, [cli, 'up', file, '--data', DATA ?? join(folder, 'data'), '--port', '0'], {
  env,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const browser = await chromium.launch({
  executablePath: CHROMIUM,
  args: ['--disable-background-networking'],
});

try {
  const [, link, url] = /Sign in: ((http:\/\/[^/]+)\S+)/.exec(String(await once(up.stdout, 'data')));
  const call = async (address, token, body) => {
    const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
    for (let attempt = 0; ; attempt++, await sleep(1000)) {
      const response = await fetch(address, {
        method: body ? 'POST' : 'GET',
        headers,
        body: JSON.stringify(body),
      }).catch(() => undefined);
      if (response?.ok) return response.json();
      if (attempt === 300) throw new Error(`${address}: ${await response?.text()}`);
    }
  };
  const api = (path, body) => call(`${url}/api/v1/campaigns/bench/${path}`, 'bench', body);
  const tokens = await Promise.all(
    names.map(async (name) => (await api(`vehicles/${name}/token`, {})).token),
  );
  const reachedTime = async () =>
    Math.min(
      ...(await api('vehicles')).items.map(({ position }) => Date.parse(position?.time ?? '1970') / 1000),
    );

  /** Every vehicle's position and reading for each second of a span, by HTTP. Resolves once they are stored. */
  const store = async (from, seconds) => {
    for (const [k, name] of names.entries()) {
      const rows = Array.from({ length: seconds }, (_, second) => ({
        time: new Date(1000 * (from + second)).toISOString(),
        ...sample(k, from + second),
      }));
      await call(`http://127.0.0.1:${linkPort}/links/v1/campaigns/bench/vehicles/${name}/report`, tokens[k], {
        positions: rows.map(({ time, lat, lon, depth }) => ({ time, lat, lon, depth })),
        observations: rows.map(({ salinity, ...row }) => ({ id: row.time, ...row, values: { salinity } })),
      });
    }
    while ((await reachedTime()) < from + seconds - 1) await sleep(200);
  };

  // The vehicles' clock goes on from what is stored.
  let clock = await reachedTime();
  if (clock === 0) {
    clock = Math.floor(now()) - 3600 * HOURS;
    for (let hour = 1; hour <= HOURS; hour++, clock += 3600) {
      await store(clock, 3600);
      console.error(`Stored hour ${hour} of ${HOURS}.`);
    }
  }
  await api('fields/salinity?depth=0.5');

  const sentAt = new Map();
  let turn = 0;
  const live = setInterval(
    () => {
      const [index, time] = [turn % names.length, clock + 1 + Math.floor(turn++ / names.length)];
      sentAt.set(`${names[index]} ${time}`, Date.now());
      vehicles[index].report(time);
    },
    1000 / names.length + 1,
  );
  while ((await reachedTime()) < clock + 10) await sleep(500);

  /** A browser with nothing cached. Usable is: every vehicle on the map and in the list, the field, and the history. */
  const open = async () => {
    const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    page.setDefaultTimeout(300_000);
    await page.addInitScript((count) => {
      const { document, performance } = globalThis;
      const timer = globalThis.setInterval(() => {
        const isShown = ['button.vehicle', 'article'].every(
          (part) => document.querySelectorAll(part).length === count,
        );
        const hasHistory = performance.getEntriesByName('trails drawn').length > 0;
        if (!isShown || !hasHistory || !document.querySelector('.legend[aria-busy=false]')) return;
        globalThis.usableAt = performance.now();
        globalThis.clearInterval(timer);
      }, 20);
    }, names.length);
    // Chromium is still building the new window, which is no part of loading a page.
    await sleep(3000);
    await page.goto(link);
    return {
      page,
      milliseconds: await (
        await page.waitForFunction(() => globalThis.usableAt, null, { polling: 250 })
      ).jsonValue(),
    };
  };
  const loads = [];
  let page;
  for (let k = 0; k < LOADS; k++) {
    await page?.close();
    const opened = await open();
    page = opened.page;
    loads.push(opened.milliseconds);
  }
  console.log(
    `Usable after ${(quantile(loads, 0.5) / 1000).toFixed(2)} s (median; all: ${loads.map((ms) => (ms / 1000).toFixed(2)).join(', ')})`,
  );

  // From the write to the vehicle's socket until its marker shows that position or a later one.
  await sleep(3000);
  await page.evaluate(() => {
    const seen = (globalThis.seen = []);
    const note = ({ target }) =>
      seen.push([target.ariaLabel.split(' ')[0], Date.parse(target.dataset.time) / 1000, Date.now()]);
    globalThis.observer = new globalThis.MutationObserver((changes) => changes.forEach(note));
    globalThis.observer.observe(globalThis.document.body, { subtree: true, attributeFilter: ['data-time'] });
  });
  sentAt.clear();
  await sleep(1000 * WATCH_SECONDS);
  const watched = [...sentAt];
  await sleep(5000);
  clearInterval(live);
  const seen = await page.evaluate(() => (globalThis.observer.disconnect(), globalThis.seen.splice(0)));
  const delays = watched.map(([key, sent]) => {
    const [name, time] = key.split(' ');
    return (seen.find((entry) => entry[0] === name && entry[1] >= Number(time))?.[2] ?? Infinity) - sent;
  });
  console.log(
    `A position reaches the page in ${quantile(delays, 0.5)} ms (median), ${quantile(delays, 0.95)} ms (95th percentile), of ${delays.length}`,
  );

  // Further hours arrive through the live feed, five minutes at a time.
  const devtools = await page.context().newCDPSession(page);
  const memory = async () => {
    await sleep(2000);
    await devtools.send('HeapProfiler.collectGarbage');
    const { usedSize } = await devtools.send('Runtime.getHeapUsage');
    return `${(usedSize / 2 ** 20).toFixed(1)} MB, ${(await devtools.send('Memory.getDOMCounters')).nodes} DOM nodes`;
  };
  clock += 2 + Math.ceil(turn / names.length);
  console.log(`Heap at the start: ${await memory()}`);
  for (let hour = 1; hour <= FURTHER_HOURS; hour++) {
    for (let part = 0; part < 12; part++, clock += 300) await store(clock, 300);
    console.log(`Heap after ${hour} h more: ${await memory()}`);
  }
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  console.log(`Load average: ${loadavg()[1].toFixed(1)}`);
} finally {
  await browser.close();
  up.kill('SIGINT');
  await once(up, 'close');
  rmSync(folder, { recursive: true, force: true });
}
