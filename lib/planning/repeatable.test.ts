import { expect, it } from 'vitest';
import { distance } from '#lib/core/geo/point';
import { seededRandom } from '#lib/core/numerics/random';
import { createModel } from '#lib/field/create-model';
import { at, fjord, open } from '#test/campaigns';
import { cellsAlong } from './expected-readings.js';
import { localField } from './local-field.js';
import { missionFor } from './mission.js';
import { after, divingHorizon, planAhead } from './plan-ahead.js';
import { bestFirst } from './ranking.js';
import { createStrategy } from './strategies/registry.js';

it('ranks scores that differ only in their last digits in the order that they were given', () => {
  const scores = { a: 1, b: 2, c: 2 + 1e-9, d: 2.001, e: 2 - 1e-9 };
  expect(bestFirst(Object.keys(scores), (key) => scores[key]).join('')).toBe('dbcea');
});

/** As a model that was built afresh might answer: every number is off in its tenth digit. */
function jittered(field, { normal }) {
  const shake = (values) => values.map((value) => value * (1 + 2e-10 * normal()));
  const shakeAll = (answer) =>
    Object.fromEntries(Object.entries(answer).map(([key, values]) => [key, shake(values)]));
  return {
    ...field,
    map: (...question) => field.map(...question).then(shakeAll),
    joint: (...question) => field.joint(...question).then(shakeAll),
    score: (...question) => field.score(...question).then(shake),
  };
}

// A level prior on a square, from a node on its axis: all that is symmetric is tied.
it.each([
  ['lookahead', 28, 1],
  ['lookahead', undefined, 2],
  ['myopic', 28, 3],
  ['ring', undefined, 4],
])(
  '%s, with a threshold of %s, decides the same all mission long whatever the last digits',
  async (name, threshold, seed) => {
    const strategy = { lookahead: { name, effort: 0.3 }, myopic: { name }, ring: { name, criterion: 'ivr' } }[
      name
    ];
    const vehicle = { strategy, start: at(300, 100), budget: { distance: 2500 } };
    const { chart, fields, vehicles } = await open(fjord({ field: { prior: 28, threshold }, vehicle }));
    const model = createModel(fields[0], chart.lattice);
    const [sea, view] = [seededRandom('sea', seed), localField(model, fields[0])];
    const [mission, again] = [view, jittered(view, sea)].map((field) =>
      missionFor(chart, vehicles[0], field, []),
    );
    const position = { ...vehicles[0].start, depth: 0 };
    let outset = {
      position,
      travelled: 0,
      progress: 0,
      tour: [],
      pending: [],
      otherTours: [],
      traffic: [],
      elapsed: () => 0,
    };
    for (let count = 0; ; count++) {
      const decide = (of) =>
        planAhead(
          of,
          createStrategy(strategy, of),
          { ...outset, random: seededRandom(seed, count) },
          divingHorizon(of),
        );
      const [plan, repeat] = [await decide(mission), await decide(again)];
      expect(repeat.outcome).toBe(plan.outcome);
      if (plan.outcome !== 'go') break;
      const gaps = plan.waypoints.map(
        (to, k) => distance(to, repeat.waypoints[k]) + Math.abs(to.depth - repeat.waypoints[k].depth),
      );
      expect([repeat.waypoints.length, Math.max(...gaps)]).toEqual([
        plan.waypoints.length,
        expect.closeTo(0, 6),
      ]);
      const read = (place) => ({
        ...place,
        time: 0,
        platform: 'a',
        value: 28 + Math.sin(place.east / 90) + 0.2 * sea.normal(),
      });
      model.assimilate(cellsAlong(mission, outset.position, plan.waypoints).map(read));
      outset = { ...after(mission, outset, plan), pending: [] };
    }
    expect(outset.travelled).toBeGreaterThan(2200);
    model.release();
  },
);
