// A fleet and its viewers, on a stack that is running.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'yaml';
import { ROOT, until } from '../../cluster/stack.js';
import { cpuSeconds, residentMegabytes } from './usage.js';
import { sail } from './vehicle.js';
import { watch } from './viewer.js';

const DELAYS = ['acknowledgement', 'positionToViewer', 'readingToCommand', 'mapLoad'];
/** Milliseconds. */
const SAMPLE_EVERY = 10_000;

export const range = (count) => Array.from({ length: count }, (_, k) => k);
export const round = (value, digits = 1) => Number(value.toFixed(digits));
export const byName = (names, measure) => Object.fromEntries(names.map((name) => [name, measure(name)]));
export const campaignsOf = (size) => range(size.campaigns).map((k) => `load-${k}`);
const campaignOf = (size, k) => campaignsOf(size)[k % size.campaigns];

export async function count(stack, table) {
  return Number((await stack.sql(`SELECT count(*) FROM ${table}`))[0].count);
}

export async function createFleet(stack, size) {
  const document = parse(readFileSync(join(ROOT, 'infra/simulated-fleet.yaml'), 'utf8'));
  const vehicle = (k) => ({
    ...document.vehicles[0],
    name: `v${k}`,
    control: k < size.steered ? 'auto' : 'manual',
    link: { type: 'http' },
  });
  for (const name of campaignsOf(size)) {
    const vehicles = range(size.vehicles)
      .filter((k) => campaignOf(size, k) === name)
      .map(vehicle);
    await stack.api('POST', 'campaigns', { ...document, name, vehicles });
  }
  const fleet = [];
  for (const seed of range(size.vehicles)) {
    const path = `campaigns/${campaignOf(size, seed)}/vehicles/v${seed}`;
    const urls = stack.named('gateway').map((name) => `${stack.url(name, 8090)}/links/v1/${path}/report`);
    fleet.push({ seed, urls, token: (await stack.api('POST', `${path}/token`)).token });
  }
  await until(
    'the gateways to hold every vehicle',
    async () => (await sum(stack, 'gateway', 'halocline_leases')) === size.vehicles,
  );
  await stack.ready();
  return fleet;
}

/** Losses are counted over the whole load. Delays and processor time leave out its first `size.warm` seconds. */
export async function steadyLoad(stack, fleet, size) {
  const from = Date.now() + 1000 * size.warm;
  const end = from + 1000 * size.seconds;
  const tally = { readings: 0, positions: 0, fed: 0, refusals: 0, disconnections: 0, failedMaps: {} };
  const delays = byName(DELAYS, () => []);
  tally.took = (what, milliseconds) => Date.now() - milliseconds >= from && delays[what].push(milliseconds);
  const { token } = await stack.api('POST', 'tokens', { name: 'viewers', role: 'viewer' });
  const url = (k) => stack.url(stack.named('control')[Math.floor(k / size.campaigns) % 2], 8080);
  const viewers = await Promise.all(
    range(size.viewers).map((k) =>
      watch({ url: url(k), token, campaign: campaignOf(size, k), offset: k / size.viewers }, tally),
    ),
  );
  const steadily = (measure) => sleep(from - Date.now()).then(() => measure(stack, end));
  const [cores, megabytesByFifth, ...sent] = await Promise.all([
    steadily(coresUntil),
    steadily(memoryUntil),
    ...fleet.map((vehicle) => sail({ ...vehicle, end }, tally)),
  ]);

  // What has not come by then is reported as lost.
  await until(
    'the journal',
    async () => (await sleep(400), await storedReadings(stack)) >= tally.readings,
    600,
  ).catch(() => undefined);
  const secondsBehindAtEnd = round((Date.now() - end) / 1000);
  const sentIn = (campaign) =>
    sent.reduce((total, readings, k) => total + (campaignOf(size, k) === campaign ? readings : 0), 0);
  const due = range(size.viewers).reduce((total, k) => total + sentIn(campaignOf(size, k)), 0);
  await until('the feed', () => tally.fed >= due, 30).catch(() => undefined);
  for (const close of viewers) close();
  const { readings, positions, refusals, disconnections, failedMaps } = tally;
  return {
    readings,
    positions,
    lost: {
      readings: readings - (await storedReadings(stack)),
      positions: positions - (await count(stack, 'fixes')),
      onFeed: due - tally.fed,
    },
    troubles: {
      refusals,
      disconnections,
      failedMaps,
      bypassedBus: await sum(stack, 'gateway', 'halocline_bypassed_events_total'),
    },
    secondsBehindAtEnd,
    milliseconds: byName(DELAYS, (name) => percentiles(delays[name])),
    megabytesByFifth,
    cores,
  };
}

/** In the table that this build has. */
async function storedReadings(stack) {
  const [{ blocks }] = await stack.sql("SELECT to_regclass('reading_blocks') AS blocks");
  if (!blocks) return count(stack, 'observations');
  return Number((await stack.sql('SELECT sum(count) FROM reading_blocks'))[0].sum);
}

function percentiles(values) {
  const sorted = Float64Array.from(values).sort();
  const at = (share) => Math.round(sorted[Math.floor(share * (sorted.length - 1))]);
  return { count: sorted.length, p50: at(0.5), p95: at(0.95), max: at(1) };
}

async function sum(stack, kind, metric) {
  const values = await Promise.all(stack.named(kind).map((name) => stack.metric(name, metric)));
  return values.reduce((a, b) => a + b);
}

/** The cores that each kind of process has kept busy. `stack` is all of them but the benchmark's own. */
async function coresUntil(stack, end) {
  const kinds = ['postgres', 'nats', 'control', 'gateway', 'model', 'planner'];
  const ofKind = (kind) =>
    stack.named(kind).reduce((total, name) => total + cpuSeconds(stack.pid(name), name === 'postgres'), 0);
  const read = () => {
    const used = byName(kinds, ofKind);
    return {
      stack: Object.values(used).reduce((a, b) => a + b),
      ...used,
      benchmark: cpuSeconds(process.pid),
    };
  };
  const [before, started] = [read(), performance.now()];
  await sleep(end - Date.now());
  const [after, seconds] = [read(), (performance.now() - started) / 1000];
  return byName(Object.keys(after), (kind) => round((after[kind] - before[kind]) / seconds, 3));
}

/** For each fifth of the run: the most that is resident, and the least heap in use, which is what outlives a collection. */
async function memoryUntil(stack, end) {
  const memory = byName(stack.halocline, () => ({ resident: [], heap: [] }));
  const [start, samples] = [Date.now(), Math.ceil((end - Date.now()) / 5 / SAMPLE_EVERY)];
  for (const sample of range(5 * samples)) {
    await sleep(start + ((sample + 1) * (end - start)) / (5 * samples) - Date.now());
    const fifth = Math.floor(sample / samples);
    for (const [name, { resident, heap }] of Object.entries(memory)) {
      // An overloaded service may not answer.
      const used = await stack.metric(name, 'nodejs_heap_size_used_bytes').catch(() => Infinity);
      heap[fifth] = Math.min(heap[fifth] ?? Infinity, Math.round(used / 1e6));
      resident[fifth] = Math.max(resident[fifth] ?? 0, residentMegabytes(stack.pid(name)));
    }
  }
  return byName(['resident', 'heap'], (kind) =>
    byName(stack.halocline, (name) => memory[name][kind].join(' ')),
  );
}
