import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { isOpen } from '#lib/fleet/commanding/commands';
import { LIST, MAV_COMMAND, MODE } from '#lib/protocols/mavlink/constants';
import { toUnits } from '#lib/protocols/mavlink/degrees';
import { BoatShore, lake } from '#test/boat-shore';

const campaign = await lake({ link: { guidance: 'plans' } });
const key = (places) => places.map(({ x, y }) => `${x},${y}`).join(' ');

/** Replaces a running mission, and watches what the boat runs. Of every four, one upload is cut off, and one loses its gateway. */
async function replaceMission(seed) {
  const { uniform } = seededRandom('mission', seed);
  const shore = new BoatShore(campaign, { loss: 0.2, repeats: 0.1, delay: 2, seed });
  const { state } = shore.boat;
  const order = () => {
    const count = 2 + Math.floor(4 * uniform());
    return shore.path(...Array.from({ length: count }, (_, k) => [200 * uniform() - 100, k % 2 ? 90 : -90]));
  };
  const mixtures = [];
  shore.onStep = () => {
    if (state.mode !== MODE.AUTO || state.mission.seq < 2) return;
    const held = state.lists[LIST.mission]
      .slice(1)
      .filter(({ command, x }) => command === MAV_COMMAND.waypoint && x);
    const wholes = shore.state.commands.map(({ course }) =>
      key(course?.gotos.map(({ to }) => toUnits(to)) ?? []),
    );
    if (!wholes.includes(key(held))) mixtures.push(held);
  };
  await shore.until(() => shore.state.fix);
  await shore.reaches(order(), 'executing');
  await shore.run(3 * uniform());
  const second = order();
  shore.heard.length = 0;
  const cutAt = 1 + Math.floor(6 * uniform());
  await shore.until(() =>
    shore.heard.some(({ type, fields }) => type === 'MISSION_ITEM_INT' && fields.seq >= cutAt),
  );
  let isTaken = false;
  if (seed % 4 === 1) {
    shore.isCut = true;
    await shore.run(5);
    // A person who now chooses AUTO finds half an upload.
    if (seed % 8 === 1) shore.tell('COMMAND_LONG', { command: MAV_COMMAND.startMission });
    isTaken = state.mode === MODE.AUTO;
    await shore.run(10);
    shore.isCut = false;
  }
  if (seed % 4 === 2) shore.restart();
  await shore.until(() => second.stage === 'executing' || !isOpen(second.stage));
  await shore.run(5);
  return { mixtures, isTaken, end: second.history.at(-1), isAtGuard: state.mission.seq === 1 };
}

it('200 uploads with a fifth of all datagrams lost never leave a mixed mission running', async () => {
  const outcomes = [];
  for (let seed = 0; seed < 200; seed++) outcomes.push({ seed, ...(await replaceMission(seed)) });
  expect(outcomes.filter(({ mixtures }) => mixtures.length > 0)).toEqual([]);
  expect(outcomes.filter(({ isTaken }) => isTaken).length).toBeGreaterThan(20);
  const isAsDue = ({ isTaken, end, isAtGuard }) =>
    isTaken ? end.stage === 'failed' && isAtGuard : end.stage === 'executing';
  expect(
    outcomes.filter((outcome) => !isAsDue(outcome)).map(({ seed, end }) => `${seed}: ${end.reason}`),
  ).toEqual([]);
});
