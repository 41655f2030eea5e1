// Puts a fleet and its viewers on the compose file's services, run as plain processes, and on the first release's in turn.
// Linux only; run after a build.
import console from 'node:console';
import { cpus, loadavg } from 'node:os';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { parseArgs } from 'node:util';
import { Stack, until } from '../cluster/stack.js';
import { writeEarlier } from './load/earlier.js';
import { byName, campaignsOf, count, createFleet, range, round, steadyLoad } from './load/fleet.js';
import { prepareFinished } from './load/start-up.js';
import { median, RELEASE, releaseFolder, ROOT } from './release.js';

/**
 * A run is `warm` seconds of load and then `seconds` that are measured. With `earlier`, the journals have that many events
 * beforehand, and restarts are timed. With `finished`, so is `up` beside that many finished campaigns.
 */
const SIZES = {
  runs: 3,
  warm: 30,
  seconds: 60,
  vehicles: 200,
  campaigns: 10,
  viewers: 50,
  steered: 10,
  earlier: 0,
  finished: 0,
};
const options = byName(Object.keys(SIZES), (name) => ({ type: 'string', default: String(SIZES[name]) }));
const { alone, ...given } = parseArgs({ options: { ...options, alone: { type: 'boolean' } } }).values;
const size = byName(Object.keys(given), (name) => Number(given[name]));

async function secondsOf(work) {
  const started = performance.now();
  await work();
  return round((performance.now() - started) / 1000);
}

/** With no snapshot, as after an upgrade, every service then folds the whole of each journal. */
async function catchUpWithEarlier(stack) {
  await Promise.all(stack.halocline.map((name) => stack.stop(name)));
  await writeEarlier(stack.environment('control-1').DATABASE_URL, campaignsOf(size), size.earlier);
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

/** Each starts from the snapshots and journals that the load has left. Control does so as each campaign is first asked for. */
async function restarts(stack) {
  const seconds = {};
  for (const name of ['control-1', 'gateway-1', 'model-1', 'planner-1']) {
    await stack.stop(name);
    seconds[name] = await secondsOf(async () => {
      await stack.start(name);
      await isReady(stack, name);
      if (name === 'control-1')
        for (const campaign of campaignsOf(size))
          await stack.api('GET', `campaigns/${campaign}/vehicles`, undefined, [name]);
    });
  }
  return { events: await count(stack, 'journal'), ...seconds };
}

async function run(root) {
  const stack = await Stack.create({}, root);
  const interrupt = () => void stack.close().finally(() => process.exit(130));
  process.once('SIGINT', interrupt);
  try {
    await stack.up();
    const fleet = await createFleet(stack, size);
    const isRestarted = root === ROOT && size.earlier > 0;
    const withoutSnapshots = isRestarted && (await catchUpWithEarlier(stack));
    // Services complain of one another until all have started.
    for (const name of stack.halocline) stack.logs[name] = '';
    const result = { ...(await steadyLoad(stack, fleet, size)), crashes: stack.crashes };
    if (isRestarted) result.restartSeconds = { withoutSnapshots, ...(await restarts(stack)) };
    if (root === ROOT && size.finished > 0) {
      await Promise.all(stack.halocline.map((name) => stack.stop(name)));
      result.finished = await (await prepareFinished(stack.folder, size.finished))();
    }
    return result;
  } finally {
    for (const [name, log] of Object.entries(stack.logs)) {
      const complaints = log.split('\n').filter((line) => /"level":[456]0/.test(line));
      if (complaints.length > 0)
        console.error(
          `${name} logged ${complaints.length} warnings, the last: ${complaints.at(-1).slice(0, 400)}`,
        );
    }
    process.off('SIGINT', interrupt);
    await stack.close();
  }
}

const builds = { now: ROOT, ...(!alone && { [RELEASE]: releaseFolder() }) };
const results = byName(Object.keys(builds), () => []);
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, load ${round(loadavg()[0])}: ${JSON.stringify(size)}`,
);
for (const turn of range(size.runs))
  for (const [name, root] of Object.entries(builds)) {
    results[name].push(await run(root));
    console.log(`Run ${turn + 1} of ${name}: ${JSON.stringify(results[name].at(-1))}`);
  }

const [{ cores, milliseconds }] = results.now;
const row = (what, pick) => {
  const medians = byName(Object.keys(builds), (name) => median(results[name].map(pick)));
  return [what, { ...medians, ...(!alone && { ratio: round(medians.now / medians[RELEASE], 2) }) }];
};
const rows = [
  ...Object.keys(cores).map((kind) => row(`cores, ${kind}`, (result) => result.cores[kind])),
  ...Object.keys(milliseconds).flatMap((delay) =>
    ['p50', 'p95'].map((at) => row(`ms, ${delay} ${at}`, (result) => result.milliseconds[delay][at])),
  ),
];
console.table(Object.fromEntries(rows));
if (results.now.some(({ lost, crashes }) => Object.values(lost).some(Boolean) || crashes.length > 0)) {
  console.error('Something was lost, or a service crashed.');
  process.exitCode = 1;
}
