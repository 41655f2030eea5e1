// Times planning stages: the median of one stage, set-up excluded, on one thread.
import console from 'node:console';
import { performance } from 'node:perf_hooks';
import { parseArgs } from 'node:util';
import { STAGES } from './stages.js';

/** The compiler needs many runs of a short stage, so warming up goes by time, in milliseconds. */
const WARM_UP = 2000;
const ROUNDS = 11;

const { values, positionals } = parseArgs({ options: { json: { type: 'boolean' } }, allowPositionals: true });
const results = {};
for (const [name, setUp] of Object.entries(STAGES)) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  const times = [];
  // A fresh model each round keeps the number of readings at the baseline's.
  for (const warm = performance.now() + WARM_UP; times.length < ROUNDS;) {
    const { stage, model } = await setUp();
    const started = performance.now();
    stage();
    if (started > warm) times.push(performance.now() - started);
    model.release();
  }
  const sorted = times.sort((a, b) => a - b);
  results[name] = { ms: Number(sorted[ROUNDS >> 1].toFixed(2)) };
}
if (values.json) console.log(JSON.stringify(results));
else console.table(results);
