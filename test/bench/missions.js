// A day at 1 Hz on each model: the time of a planning step, and memory, in the second hour and in the last.
import console from 'node:console';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { bytesInUse } from '#lib/core/numerics/heap';
import { seededRandom } from '#lib/core/numerics/random';
import { openField } from './open-field.js';

const SPEED = 1.5;
/** Seconds from one planning step to the next, and the steps timed at the end of each hour that is reported. */
const STEP = 30;
const TIMED = 40;

const covariance = { sd: 1, range: { lateral: 600, depth: 3, time: 50_000 } };
const MISSIONS = {
  grid: [{ cells: [50, 45, 6], spacing: 32 }, {}],
  gmrf: [{ cells: [50, 45, 6], spacing: 32 }, { model: 'gmrf' }],
  points: [{ cells: [30, 30, 1], spacing: 50 }, { model: 'points' }],
  advection: [
    { cells: [30, 30, 1], spacing: 50 },
    { model: 'advection', advection: { currents: { east: 0.1, north: 0.05 } } },
  ],
  'grid-100k': [{ cells: [100, 100, 10], spacing: 20 }, {}],
};

async function fly(area, settings) {
  const { newModel, nodes } = await openField(area, { covariance, noise: 0.2, threshold: 0, ...settings });
  const model = newModel();
  const { normal, uniform } = seededRandom('mission');
  const layers = area.cells[2];
  const at = { east: 0, north: 0 };
  let [goal, elapsed] = [nodes[0], 0];
  const result = {};
  for (let time = 1; time <= 24 * 3600; time++) {
    const gap = Math.hypot(goal.east - at.east, goal.north - at.north);
    if (gap < SPEED) goal = nodes[Math.floor(uniform() * nodes.length)];
    else for (const axis of ['east', 'north']) at[axis] += (SPEED * (goal[axis] - at[axis])) / gap;
    const depth = 0.5 + (layers - 1) * Math.abs(((time / (30 * layers)) % 2) - 1);
    const hour = Math.ceil(time / 3600);
    const left = [2, 24].includes(hour) ? (3600 * hour - time) / STEP : Infinity;

    const started = performance.now();
    model.assimilate([
      { ...at, depth, time, platform: 'auv', value: Math.sin(at.east / 200) + 0.2 * normal() },
    ]);
    // Planning is done only around the timed steps: a model's state does not depend on what it was asked.
    if (time % STEP === 0 && left <= TIMED) {
      const candidates = Array.from({ length: 17 }, () => [nodes[Math.floor(uniform() * nodes.length)]]);
      model.score('eibv', candidates, []);
    }
    if (left < TIMED) elapsed += performance.now() - started;
    if (left !== 0) continue;
    globalThis.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    result[`ms at ${hour} h`] = Math.round(elapsed / TIMED);
    result[`MB at ${hour} h`] = Math.round((heapUsed + arrayBuffers + bytesInUse()) / 1e6);
    elapsed = 0;
  }
  model.release();
  return { ...result, 'peak resident MB so far': Math.round(process.resourceUsage().maxRSS / 1e3) };
}

const chosen = process.argv.slice(2);
const results = {};
for (const [name, mission] of Object.entries(MISSIONS))
  if (chosen.length === 0 || chosen.includes(name)) results[name] = await fly(...mission);
console.table(results);
