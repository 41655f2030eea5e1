// Times planning stages: the median of one stage, set-up excluded, on one thread.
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

// As in the baseline, OpenBLAS is left to choose its own kernels.
delete process.env.OPENBLAS_CORETYPE;
delete process.env.OPENBLAS_L2_SIZE;

const { values, positionals } = parseArgs({ options: { json: { type: 'boolean' } }, allowPositionals: true });
const round = (value) => Number(value.toPrecision(3));

/** A fresh model each round keeps the number of readings at the baseline's. */
async function median(setUp) {
  const times = [];
  for (const warm = performance.now() + WARM_UP; times.length < ROUNDS;) {
    const { stage, model } = setUp();
    const started = performance.now();
    await stage();
    if (started > warm) times.push(performance.now() - started);
    model.release();
  }
  return round(times.sort((a, b) => a - b)[ROUNDS >> 1]);
}

function runBaseline() {
  for (const python of ['python3', '/usr/bin/python3']) {
    const { status, stdout } = spawnSync(python, ['../shared/baseline/numpy_baseline.py'], {
      encoding: 'utf8',
    });
    if (status === 0) return JSON.parse(stdout);
  }
  console.error('The baseline is left out: it needs Python with NumPy and SciPy, and ../shared.');
  return {};
}

const path = findOpenBlas();
const openBlas = path && loadOpenBlas(path);
const baseline = runBaseline();
const results = {};
for (const [name, open] of Object.entries(STAGES)) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  const setUp = await open();
  const timed = (blas) => (useBlas(blas), median(setUp));
  const wasmMs = await timed(undefined);
  const ms = openBlas ? await timed(openBlas) : wasmMs;
  const numpyMs = baseline[name]?.ms;
  results[name] = {
    ms,
    wasmMs,
    ...(numpyMs && { numpyMs, speed: round(numpyMs / ms), wasmSpeed: round(numpyMs / wasmMs) }),
  };
}
console.error(
  `"ms" is with ${path ?? 'WebAssembly alone, since no OpenBLAS was found'}. A speed is a multiple of NumPy's.`,
);
if (values.json) console.log(JSON.stringify(results));
else console.table(results);
