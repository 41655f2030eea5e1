// Puts a fleet and its viewers on the compose file's services, run as plain processes. Linux only; run after a build.
import console from 'node:console';
import { readFileSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { parse } from 'yaml';
import { seededRandom } from '#lib/core/numerics/random';
import { ROOT, Stack, until } from '../cluster/stack.js';
import { writeEarlier } from './load/earlier.js';
import { prepareFinished, startUp } from './load/start-up.js';
import { cpuSeconds, residentMegabytes } from './load/usage.js';
import { readingAt, sail } from './load/vehicle.js';
import { watch } from './load/viewer.js';

/** `earlier` is the events that the journals have before the load begins. */
const SIZES = {
  seconds: 600,
  vehicles: 200,
  campaigns: 10,
  viewers: 50,
  steered: 10,
  bulk: 1_000_000,
  earlier: 0,
  finished: 100,
};
const options = Object.fromEntries(
  Object.entries(SIZES).map(([name, size]) => [name, { type: 'string', default: String(size) }]),
);
const size = Object.fromEntries(
  Object.entries(parseArgs({ options }).values).map(([name, text]) => [name, Number(text)]),
);
const BULK_REQUEST = 5000;
/** Milliseconds. */
const SAMPLE_EVERY = 3000;

const range = (count) => Array.from({ length: count }, (_, k) => k);
const round = (value, digits = 1) => Number(value.toFixed(digits));
const byName = (names, measure) => Object.fromEntries(names.map((name) => [name, measure(name)]));
const campaignOf = (k) => `load-${k % size.campaigns}`;

async function secondsOf(work) {
  const started = performance.now();
  await work();
  return round((performance.now() - started) / 1000);
}

function percentiles(values) {
  const sorted = Float64Array.from(values).sort();
  const at = (share) => Math.round(sorted[Math.floor(share * (sorted.length - 1))]);
  return { count: sorted.length, p50: at(0.5), p95: at(0.95), max: at(1) };
}

async function createFleet(stack) {
  const document = parse(readFileSync(join(ROOT, 'infra/simulated-fleet.yaml'), 'utf8'));
  const vehicle = (k) => ({
    ...document.vehicles[0],
    name: `v${k}`,
    control: k < size.steered ? 'auto' : 'manual',
    link: { type: 'http' },
  });
  for (const name of range(size.campaigns).map(campaignOf)) {
    const vehicles = range(size.vehicles)
      .filter((k) => campaignOf(k) === name)
      .map(vehicle);
    await stack.api('POST', 'campaigns', { ...document, name, vehicles });
  }
  const fleet = [];
  for (const seed of range(size.vehicles)) {
    const path = `campaigns/${campaignOf(seed)}/vehicles/v${seed}`;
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

async function sum(stack, kind, metric) {
  return (await Promise.all(stack.named(kind).map((name) => stack.metric(name, metric)))).reduce(
    (a, b) => a + b,
  );
}

async function count(stack, table) {
  return Number((await stack.sql(`SELECT count(*) FROM ${table}`))[0].count);
}

/** Gives the share of one core that each process has used since now. */
function cpuMeter(stack) {
  const names = ['postgres', ...stack.named('nats'), ...stack.halocline, 'benchmark'];
  const read = (name) =>
    cpuSeconds(name === 'benchmark' ? process.pid : stack.pid(name), name === 'postgres');
  const [before, started] = [byName(names, read), performance.now()];
  return () =>
    byName(names, (name) => round((1000 * (read(name) - before[name])) / (performance.now() - started), 2));
}

/** With no snapshot, as after an upgrade, every service then folds the whole of each journal. */
async function catchUpWithEarlier(stack) {
  await Promise.all(stack.halocline.map((name) => stack.stop(name)));
  await writeEarlier(
    stack.environment('control-1').DATABASE_URL,
    range(size.campaigns).map(campaignOf),
    size.earlier,
  );
  return secondsOf(async () => {
    await Promise.all(stack.halocline.map((name) => stack.start(name)));
    for (const name of stack.halocline) await isReady(stack, name);
    await until(
      'the snapshots',
      async () => (await count(stack, "snapshots WHERE kind = 'fleet' AND seq > 0")) === size.campaigns,
      900,
    );
  });
}

function isReady(stack, name) {
  return until(`${name} to be ready`, async () => (await stack.status(name, 'readyz')).status === 200, 900);
}

async function steadyLoad(stack, fleet) {
  const tally = { readings: 0, positions: 0, fed: 0, refusals: 0, disconnections: 0, failedMaps: {} };
  const delays = byName(['acknowledgement', 'positionToViewer', 'readingToCommand', 'mapLoad'], () => []);
  Object.assign(tally, delays);
  const { token } = await stack.api('POST', 'tokens', { name: 'viewers', role: 'viewer' });
  const url = (k) => stack.url(stack.named('control')[Math.floor(k / size.campaigns) % 2], 8080);
  const viewers = await Promise.all(
    range(size.viewers).map((k) =>
      watch({ url: url(k), token, campaign: campaignOf(k), offset: k / size.viewers }, tally),
    ),
  );

  const [meter, end] = [cpuMeter(stack), Date.now() + 1000 * size.seconds];
  // For each fifth of the run: the most that is resident, and the least heap in use, which is what outlives a collection.
  const memory = byName(stack.halocline, () => ({ resident: [], heap: [] }));
  const sampling = async () => {
    for (const fifth of range(5)) {
      do {
        await sleep(SAMPLE_EVERY);
        for (const [name, { resident, heap }] of Object.entries(memory)) {
          const used = Math.round((await stack.metric(name, 'nodejs_heap_size_used_bytes')) / 1e6);
          heap[fifth] = Math.min(heap[fifth] ?? Infinity, used);
          resident[fifth] = Math.max(resident[fifth] ?? 0, residentMegabytes(stack.pid(name)));
        }
      } while (Date.now() < end - (4 - fifth) * 200 * size.seconds - SAMPLE_EVERY);
      console.error(`${tally.readings} readings acknowledged.`);
    }
    return meter();
  };
  const [cores] = await Promise.all([
    sampling(),
    ...fleet.map((vehicle) => sail({ ...vehicle, end }, tally)),
  ]);

  const owed = async () => {
    const rows = await stack.sql('SELECT campaign, count(*)::int FROM observations GROUP BY campaign');
    return range(size.viewers).reduce(
      (total, k) => total + (rows.find((row) => row.campaign === campaignOf(k))?.count ?? 0),
      0,
    );
  };
  // What has not come by then is reported as lost.
  await until(
    'the journal',
    async () => (await sleep(400), await count(stack, 'observations')) >= tally.readings,
    600,
  ).catch(() => undefined);
  const secondsBehindAtEnd = round((Date.now() - end) / 1000);
  const due = await owed();
  await until('the feed', () => tally.fed >= due, 30).catch(() => undefined);
  for (const close of viewers) close();
  const { readings, positions, refusals, disconnections, failedMaps } = tally;
  return {
    readings,
    positions,
    lost: {
      readings: readings - (await count(stack, 'observations')),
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
    milliseconds: byName(Object.keys(delays), (name) => percentiles(delays[name])),
    megabytesByFifth: byName(['resident', 'heap'], (kind) =>
      byName(stack.halocline, (name) => memory[name][kind].join(' ')),
    ),
    cores,
    databaseMegabytes: Math.round(
      (await stack.sql('SELECT pg_database_size(current_database()) AS bytes'))[0].bytes / 1e6,
    ),
  };
}

/** Two clients, each with its own control and campaign. */
async function bulkIngest(stack) {
  const requests = range(Math.ceil(size.bulk / BULK_REQUEST));
  const random = seededRandom('bulk');
  const meter = cpuMeter(stack);
  let stored = 0;
  const client = async (control, lane) => {
    for (const request of requests.filter((k) => k % 2 === lane)) {
      const item = (k) => ({
        id: `bulk/${k}`,
        platform: `bulk-${lane}`,
        ...readingAt(random, 0, Date.UTC(2020, 0) + 100 * k),
      });
      const items = range(BULK_REQUEST).map((k) => item(request * BULK_REQUEST + k));
      const answer = await stack.api('POST', `campaigns/${campaignOf(lane)}/observations`, { items }, [
        control,
      ]);
      stored += answer.stored;
    }
  };
  const seconds = await secondsOf(() => Promise.all(stack.named('control').map(client)));
  return { stored, perSecond: Math.round(stored / seconds), cores: meter() };
}

/** Each starts from the snapshots and journals that the load has left. Control does so as each campaign is first asked for. */
async function restarts(stack) {
  const seconds = {};
  for (const name of ['control-1', 'gateway-1', 'model-1', 'planner-1']) {
    await stack.stop(name);
    seconds[name] = await secondsOf(async () => {
      await stack.start(name);
      await isReady(stack, name);
      if (name === 'control-1')
        for (const k of range(size.campaigns))
          await stack.api('GET', `campaigns/${campaignOf(k)}/vehicles`, undefined, [name]);
    });
  }
  return { events: await count(stack, 'journal'), ...seconds };
}

const stack = await Stack.create();
process.once('SIGINT', () => void stack.close().finally(() => process.exit(130)));
try {
  const machine = { cores: cpus().length, model: cpus()[0].model, loadBefore: round(loadavg()[0]) };
  const folder = join(stack.folder, 'up');
  const startSeconds = {
    upFirst: await startUp(folder),
    upAgain: await startUp(folder),
    stack: await secondsOf(() => stack.up()),
  };
  const compareFinished = size.finished > 0 && (await prepareFinished(stack.folder, size.finished));
  const fleet = await createFleet(stack);
  if (size.earlier > 0) startSeconds.withoutSnapshots = await catchUpWithEarlier(stack);
  console.error('The load begins.');
  const load = await steadyLoad(stack, fleet);
  const restartSeconds = await restarts(stack);
  const bulk = await bulkIngest(stack);
  await Promise.all(stack.halocline.map((name) => stack.stop(name)));
  const finished = compareFinished && (await compareFinished());
  console.log(
    JSON.stringify(
      { size, machine, startSeconds, load, restartSeconds, bulk, finished, crashes: stack.crashes },
      null,
      2,
    ),
  );
  if (Object.values(load.lost).some(Boolean) || stack.crashes.length > 0) process.exitCode = 1;
} finally {
  for (const [name, log] of Object.entries(stack.logs)) {
    const complaints = log.split('\n').filter((line) => /"level":[456]0/.test(line));
    if (complaints.length > 0)
      console.error(
        `${name} logged ${complaints.length} warnings, the last: ${complaints.at(-1).slice(0, 400)}`,
      );
  }
  await stack.close();
}
