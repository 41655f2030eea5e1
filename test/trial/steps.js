// What is tried with any vehicle. Each step resolves to what it saw, or throws what did not hold.
import assert from 'node:assert/strict';
import { distance } from '#lib/core/geo/point';
import { roomAt } from '#lib/planning/motion/sweep';
import { until } from './shore.js';

export class NotTried extends Error {}

export const metres = (value) => `${value.toFixed(1)} m`;

export async function underWay(trial, place, depth = 0) {
  const command = await trial.shore.order({ type: 'goto', ...trial.at(...place), depth });
  await trial.shore.reaches(command, 'executing');
  await until(
    'the vehicle to get going',
    () => trial.witness.fix.speed > 1 && trial.witness.fix.depth >= depth - 0.5,
  );
  return command;
}

export async function carryOut({ shore }, order) {
  return shore.reaches(await shore.order(order), 'done');
}

/** The map's mean standard deviation there. */
async function deepestLayer({ shore, field, campaign }) {
  const { sd } = (
    await shore.request('GET', `fields/${field}?depth=${campaign.chart.lattice.shape.depths.at(-1)}`)
  ).nodes;
  return sd.reduce((sum, value) => sum + value) / sd.length;
}

export async function home(trial) {
  await carryOut(trial, { type: 'home' });
  const gap = distance(trial.frame.toPoint(trial.witness.fix), { east: 0, north: 0 });
  assert.ok(gap < 15, `It ended ${metres(gap)} from home.`);
  return `${metres(gap)} from where it began`;
}

/** `check` says what else was seen, once they are done. */
export async function flyPlans(trial, check) {
  const { shore, options } = trial;
  const before = await deepestLayer(trial);
  const earlier = new Set((await shore.list('commands')).map(({ id }) => id));
  await shore.amend({ control: 'auto' });
  const planned = async () =>
    (await shore.list('commands')).filter(({ decision, id }) => decision && !earlier.has(id));
  const done = (commands) => commands.filter(({ stage }) => stage === 'done').length;
  for (let count = 1; count <= options.plans; count++) {
    await until(
      `plan ${count}`,
      async () => {
        const commands = await planned();
        const failed = commands.find(({ stage }) => stage === 'failed' || stage === 'rejected');
        assert.ok(!failed, `A plan was ${failed?.stage}. ${failed?.history.at(-1).reason}`);
        const { planner } = await shore.view();
        assert.ok([undefined, 'waiting'].includes(planner?.outcome), planner?.reason);
        // So that it holds at the end of the last.
        if (
          commands.length === options.plans &&
          commands.every(({ stage }) => stage === 'executing' || stage === 'done')
        )
          await shore.amend({ control: 'approve' });
        return done(commands) >= count;
      },
      1200,
    );
  }
  const found = await check((await planned()).filter(({ stage }) => stage === 'done'));
  await shore.amend({ control: 'manual' });
  const after = await deepestLayer(trial);
  assert.ok(after < before, 'The map learnt nothing.');
  return `${done(await planned())} done; ${found}; mean sd in the deepest layer from ${before.toFixed(2)} to ${after.toFixed(2)}`;
}

export function safeWater({ witness, campaign: { chart, frame } }) {
  const room = witness.track.reduce(
    (least, fix) => Math.min(least, roomAt(chart.water, frame.toPoint(fix), 1000)),
    Infinity,
  );
  assert.ok(room > 0, `It went ${metres(-room)} out.`);
  return `never nearer to an edge than ${metres(room)}`;
}
