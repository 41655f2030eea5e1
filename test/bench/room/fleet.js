// `halocline up` with a fleet that has a long history, and goes on reporting over IMC.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import process from 'node:process';
import { clearInterval, setInterval } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { SYNC } from '#lib/protocols/imc/constants';
import { encodeFrame } from '#lib/protocols/imc/frame';
import { message } from '#lib/protocols/imc/message';
import { freePort } from '#runtime/system/ports';
import { commandOf } from '../release.js';

const { fetch } = globalThis;
const SIDE = 8000;
const frame = new LocalFrame({ lat: 63.4, lon: 10.2 });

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

function campaignOf(names, vehicles) {
  const corners = [
    [0, 0],
    [SIDE, 0],
    [SIDE, SIDE],
    [0, SIDE],
  ].map(([east, north]) => frame.toLatLon({ east, north }));
  const covariance = { sd: 2, range: { lateral: 3000, depth: 8 } };
  return {
    name: 'bench',
    area: { boundary: corners, depths: [0.5, 2, 3.5] },
    fields: { salinity: { prior: 28, covariance, noise: 0.3, threshold: 28 } },
    vehicles: names.map((name, k) => ({
      name,
      speed: 1.5,
      budget: { distance: 1e6 },
      control: 'manual',
      links: [{ type: 'imc-tcp', host: '127.0.0.1', port: vehicles[k].port }, { type: 'http' }],
    })),
  };
}

async function call(address, token, body) {
  const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
  for (let attempt = 0; ; attempt++, await sleep(1000)) {
    const request = { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) };
    const response = await fetch(address, request).catch(() => undefined);
    if (response?.ok) return response.json();
    if (attempt === 300) throw new Error(`${address}: ${await response?.text()}`);
  }
}

/** Runs the build at `root` for as long as `use` takes. A folder that has a history already keeps it. */
export async function withFleet(root, folder, { vehicles: count, hours, every }, use) {
  const names = Array.from({ length: count }, (_, k) => `auv-${k + 1}`);
  const vehicles = await Promise.all(names.map((_, index) => startVehicle(index)));
  const [file, linkPort] = [join(folder, 'bench.json'), await freePort()];
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, JSON.stringify(campaignOf(names, vehicles)));
  const env = {
    PATH: process.env.PATH,
    HALOCLINE_ADMIN_TOKEN: 'bench',
    HALOCLINE_LINK_PORT: linkPort,
    HALOCLINE_LOG_LEVEL: 'error',
  };
  const args = [commandOf(root), 'up', file, '--data', join(folder, 'data'), '--port', '0'];
  const up = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(up, 'close');
  let live;
  try {
    const [, link, url] = /Sign in: ((http:\/\/[^/]+)\S+)/.exec(String(await once(up.stdout, 'data')));
    const api = (path, body) => call(`${url}/api/v1/campaigns/bench/${path}`, 'bench', body);
    const tokens = await Promise.all(
      names.map(async (name) => (await api(`vehicles/${name}/token`, {})).token),
    );
    const reachedTime = async () =>
      Math.min(
        ...(await api('vehicles')).items.map(({ position }) => Date.parse(position?.time ?? '1970') / 1000),
      );

    // The vehicles' clock goes on from what is stored.
    let clock = await reachedTime();
    /** Every vehicle's positions and readings for a further span, by HTTP. Resolves once they are stored. */
    const store = async (seconds, step = 1) => {
      const times = Array.from({ length: seconds / step }, () => (clock += step));
      for (const [k, name] of names.entries()) {
        const rows = times.map((time) => ({ time: new Date(1000 * time).toISOString(), ...sample(k, time) }));
        await call(
          `http://127.0.0.1:${linkPort}/links/v1/campaigns/bench/vehicles/${name}/report`,
          tokens[k],
          {
            positions: rows.map(({ time, lat, lon, depth }) => ({ time, lat, lon, depth })),
            observations: rows.map(({ salinity, ...row }) => ({
              id: row.time,
              ...row,
              values: { salinity },
            })),
          },
        );
      }
      while ((await reachedTime()) < clock) await sleep(200);
    };
    if (clock === 0) {
      clock = Math.floor(Date.now() / 1000) - 3600 * hours;
      for (let hour = 0; hour < hours; hour++) await store(3600, every);
    }
    await api('fields/salinity?depth=0.5');

    // Storing took time, and a clock that is behind would raise alarms.
    clock = Math.max(clock, Math.floor(Date.now() / 1000));
    const [sentAt, first] = [new Map(), clock];
    let turn = 0;
    const report = () => {
      const index = turn++ % count;
      if (index === 0) clock++;
      sentAt.set(`${names[index]} ${clock}`, Date.now());
      vehicles[index].report(clock);
    };
    live = setInterval(report, 1000 / count + 1);
    while ((await reachedTime()) < first + 10) await sleep(500);
    return await use({ link, sentAt, store, silence: () => clearInterval(live) });
  } finally {
    clearInterval(live);
    up.kill('SIGINT');
    await exited;
  }
}
