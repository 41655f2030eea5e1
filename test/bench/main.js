// Times planning stages: the median of one stage, set-up excluded, on one thread, and of that the median of three runs.
// `npm run bench -- [--json] [WORKLOAD]...`. With Python, NumPy, SciPy and ../shared, it runs the baseline too.
import { spawnSync } from 'node:child_process';
import console from 'node:console';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { parseArgs } from 'node:util';
import { useBlas } from '#lib/core/numerics/blas';
import { findOpenBlas } from '#runtime/system/openblas/accelerate';
import { loadOpenBlas } from '#runtime/system/openblas/load';
import { STAGES } from './stages.js';

/** The compiler needs many runs of a short stage, so warming up goes by time, in milliseconds. */
const WARM_UP = 2000;
const ROUNDS = 11;
const RUNS = 3;

// As in the baseline, OpenBLAS is left to choose its own kernels.
delete process.env.OPENBLAS_CORETYPE;
delete process.env.OPENBLAS_L2_SIZE;

const { values, positionals } = parseArgs({ options: { json: { type: 'boolean' } }, allowPositionals: true });
const round = (value) => Number(value.toPrecision(3));
const median = (numbers) => round(numbers.toSorted((a, b) => a - b)[numbers.length >> 1]);

/** A fresh model each round keeps the number of readings at the baseline's. */
async function time(setUp, warmUp) {
  const times = [];
  for (const warm = performance.now() + warmUp; times.length < ROUNDS;) {
    const { stage, model } = setUp();
    const started = performance.now();
    await stage();
    if (started > warm) times.push(performance.now() - started);
    model.release();
  }
  return median(times);
}

function runBaseline() {
  for (const python of ['python3', '/usr/bin/python3']) {
    const { status, stdout } = spawnSync(python, ['../shared/baseline/numpy_baseline.py'], {
      encoding: 'utf8',
    });
    if (status === 0) return JSON.parse(stdout);
  }
  return undefined;
}

const path = findOpenBlas();
const openBlas = path && loadOpenBlas(path);
const unknown = positionals.find((name) => !(name in STAGES));
if (unknown)
  throw new Error(`There is no workload "${unknown}". There are: ${Object.keys(STAGES).join(', ')}.`);
const workloads = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(STAGES))
  workloads.push({ name, setUp: await STAGES[name](), runs: [] });

// Each run has its own baseline, so that a slow spell of the machine falls on both.
for (let run = 0; run < RUNS; run++) {
  const baseline = runBaseline();
  if (!baseline && run === 0)
    console.error('The baseline is left out: it needs Python with NumPy and SciPy, and ../shared.');
  for (const { name, setUp, runs } of workloads) {
    const timed = (blas) => (useBlas(blas), time(setUp, run === 0 ? WARM_UP : WARM_UP / 10));
    const wasmMs = await timed(undefined);
    const ms = openBlas ? await timed(openBlas) : wasmMs;
    const numpyMs = baseline?.[name]?.ms;
    runs.push({ ms, wasmMs, ...(numpyMs && { numpyMs, speed: numpyMs / ms, wasmSpeed: numpyMs / wasmMs }) });
  }
}
const medians = (runs) =>
  Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]));
const results = Object.fromEntries(workloads.map(({ name, runs }) => [name, medians(runs)]));
console.error(
  `"ms" is with ${path ?? 'WebAssembly alone, since no OpenBLAS was found'}. A speed is a multiple of NumPy's.`,
);
if (values.json) console.log(JSON.stringify(results));
else console.table(results);
