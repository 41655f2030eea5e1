import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { at } from '#test/campaigns';
import { DiveFinder } from './dive-finder.js';

/** Eastwards at 1.5 m/s, with 0.2 m of noise. */
function divesIn(depthAt, northAt, { seconds = 1000, every = 1, eastAt = (time) => 1.5 * time } = {}) {
  const { normal } = seededRandom('track');
  const finder = new DiveFinder({ surfaceDepth: 0.3, minJump: 3 });
  for (let time = 0; time < seconds; time += every)
    finder.add({
      time,
      ...at(eastAt(time) + 0.2 * normal(), northAt(time) + 0.2 * normal()),
      depth: depthAt(time),
    });
  return finder.dives;
}
const between = (from, to) => (time) => (time > from && time < to ? 5 : 0);

it('takes a jump that a filter spreads over three seconds as one', () => {
  const [dive, ...others] = divesIn(
    between(100, 500),
    (time) => (time >= 508 ? 60 : 0) + (time >= 509 ? 20 : 0) + (time >= 510 ? 10 : 0),
  );
  expect(others).toEqual([]);
  expect(dive).toMatchObject({ began: 100, reckoned: 507, fixed: 510 });
  expect(Math.abs(dive.metres - 90)).toBeLessThan(2);
  expect(Math.abs(dive.lat * 111_450 - 90)).toBeLessThan(2);
});

it('counts a yo-yo that touches the surface as one dive, and a long surfacing as a fix', () => {
  const depthAt = (time) => (time % 100 < 4 ? 0 : between(100, 300)(time) + between(400, 800)(time));
  expect(divesIn(depthAt, (time) => (time >= 810 ? 40 : 0))).toMatchObject([{ began: 403, reckoned: 809 }]);
});

it('takes no turn, gap or jump at the surface for a fix', () => {
  const turning = { every: 10, eastAt: (time) => 1.5 * Math.min(time, 1000 - time) };
  expect(divesIn(between(100, 500), () => 0, turning)).toEqual([]);
  expect(divesIn(between(100, 500), (time) => (time > 500 ? 900 : 0), { every: 120 })).toEqual([]);
  expect(
    divesIn(
      () => 0,
      (time) => (time > 500 ? 90 : 0),
    ),
  ).toEqual([]);
});
