import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytesInUse } from '#lib/core/numerics/heap';
import { seededRandom } from '#lib/core/numerics/random';
import { expectSame, krige, largestGap } from '#test/dense';
import { reading, rectangle, testField } from '#test/fields';
import { Covariance } from '../covariance.js';
import { createModel } from '../create-model.js';
import { drawWaves } from '../draw-waves.js';
import { KERNEL_NAMES } from '../kernel.js';
import { lognormal, poisson } from '../likelihood.js';

const lattice = rectangle(200, 200, 50, [1, 2]);
const { nodes } = lattice;
const at = (time, places = nodes) => places.map((place) => ({ ...place, time }));

function setUp(settings = {}, on = lattice) {
  const field = testField(settings);
  return { field, model: createModel(field, on) };
}

/** 100 s apart, so that each is a pass of its own. */
function visits(count, seed) {
  const { uniform, normal } = seededRandom(seed);
  return Array.from({ length: count }, (_, k) =>
    reading(nodes[Math.floor(uniform() * 50)], 27 + normal(), 100 * k),
  );
}

describe.each(['grid', 'points'])('%s equals dense kriging', (kind) => {
  it.each(
    KERNEL_NAMES.flatMap((kernel) => [
      [kernel, false],
      [kernel, true],
    ]),
  )('%s, separable %s, with many revisits', (kernel, separable) => {
    const { field, model } = setUp({ kind, covariance: { kernel, separable } });
    const readings = visits(90, kernel);
    for (const next of readings) {
      model.assimilate([next]);
      model.map();
    }
    expectSame(model.map(), krige(field, nodes, readings));
  });

  it.each(['exponential', 'matern32'])(
    'in time, %s, with late readings, now, ahead and in the past',
    (timeKernel) => {
      const { field, model } = setUp({ kind, range: { time: 9000 }, covariance: { timeKernel } });
      const readings = visits(40, timeKernel);
      for (const next of [...readings.slice(10, 35), ...readings.slice(0, 10), ...readings.slice(35)]) {
        model.assimilate([next]);
        model.map();
      }
      expect(model.now).toBe(3900);
      for (const time of [undefined, 7000, 5000, 1234, 1e7, 3900]) {
        const expected = krige(field, at(time ?? 3900), readings);
        expectSame(model.map(time), expected);
        expectSame(model.predict(nodes, time), expected);
      }
    },
  );

  it('with readings outside the area and below the layers, and an sd that varies', () => {
    const field = testField({ kind });
    field.covariance = new Covariance(field.covariance.settings, ({ north }) => 1 + north / 300);
    const beyond = [
      { east: 250, north: 100, depth: 1 },
      { east: 100, north: 100, depth: 3 },
      { east: -50, north: 0, depth: 2 },
    ];
    const readings = [nodes[7], beyond[0], beyond[1], nodes[30]].map((place, k) => reading(place, 25 + k));
    const model = createModel(field, lattice);
    model.assimilate(readings);
    expectSame(model.predict(beyond), krige(field, beyond, readings));
    expectSame(model.map(), krige(field, nodes, readings));
  });

  it('with an unknown constant, as the limit of a wide prior on it', () => {
    const { field, model } = setUp({ kind, prior: () => 0, isPriorEstimated: true });
    const readings = visits(12, 'constant');
    model.assimilate(readings);
    const wide = {
      ...field,
      covariance: { between: (a, b) => field.covariance.between(a, b) + 1e4 },
      prior: () => 27,
    };
    const expected = krige(wide, nodes, readings);
    expectSame(model.map(), expected, 1e-4);
    expect(largestGap(model.joint(nodes, []).covariance, expected.covariance.to1DArray())).toBeLessThan(1e-4);
    const then = krige(wide, nodes, [...readings, reading(nodes[9], 0)]);
    const removed = then.variance.reduce((sum, left, k) => sum + expected.variance[k] - left, 0);
    expect(model.score('ivr', [[nodes[9]]], [])[0]).toBeCloseTo(removed, 3);
  });

  it('on the logarithm of lognormal readings, with a floor', () => {
    const { field, model } = setUp({ kind, likelihood: lognormal(0.01), prior: () => 0 });
    model.assimilate([reading(nodes[3], 5), reading(nodes[20], -2)]);
    expectSame(
      model.map(),
      krige(field, nodes, [reading(nodes[3], Math.log(5)), reading(nodes[20], Math.log(0.01))]),
    );
  });
});

it('counts a pass through a cell as one reading of its mean', () => {
  const { field, model } = setUp();
  model.assimilate(
    Array.from({ length: 31 }, (_, k) =>
      reading({ ...nodes[12], east: nodes[12].east + k - 15 }, 25 + k / 10, k),
    ),
  );
  expectSame(model.map(), krige(field, nodes, [reading(nodes[12], 26.5)]));
});

it.each([0, 3, 5000])('finds the mode for a count of %i, where y − eˣ = (x − μ)/sd²', (count) => {
  const { model } = setUp({ likelihood: poisson(1e-3), prior: () => 0.5 });
  model.assimilate([reading(nodes[0], count)]);
  const {
    mean: [x],
    variance: [variance],
  } = model.map();
  expect(count - Math.exp(x)).toBeCloseTo((x - 0.5) / 1.69, 5);
  expect(variance).toBeCloseTo(1 / (1 / 1.69 + Math.exp(x)), 6);
});

it.each([
  ['grid', {}],
  ['grid', { range: { time: 4000 } }],
  ['grid', { range: { time: 4000 }, maxPoints: 20 }],
  ['points', { range: { time: 4000 }, maxPoints: 20 }],
  ['gmrf', { range: { time: 4000 } }],
])('%s %j gives the same map whatever order readings arrive in', (kind, settings) => {
  const { uniform, normal } = seededRandom('order');
  const readings = Array.from({ length: 70 }, (_, k) =>
    reading(nodes[Math.floor(6 * uniform())], 27 + normal(), 20 * k, k % 5 ? 'a' : 'b'),
  );
  const punctual = setUp({ kind, ...settings }).model;
  punctual.assimilate(readings);
  fc.assert(
    fc.property(fc.shuffledSubarray(readings, { minLength: readings.length }), (shuffled) => {
      const { model } = setUp({ kind, ...settings });
      for (const late of shuffled) {
        model.assimilate([late]);
        model.map();
      }
      expectSame(model.map(), punctual.map(), 1e-7);
    }),
    { numRuns: 5 },
  );
});

it.each([
  ['grid', 150],
  ['points', 250],
])('%s stays close to the exact map once thinned to %i', (kind, maxPoints) => {
  const wide = rectangle(600, 600, 25, [1]);
  const settings = { kind, range: { lateral: 400 } };
  const [{ field, model: exact }, { model }] = [1000, maxPoints].map((most) =>
    setUp({ ...settings, maxPoints: most }, wide),
  );
  const random = seededRandom('thinning');
  const truth = drawWaves(field.covariance, random);
  const readings = wide.nodes.map((node, k) =>
    reading(node, field.prior(node) + truth(node) + 0.3 * random.normal(), k),
  );
  exact.assimilate(readings);
  model.assimilate(readings);
  const [expected, thinned] = [exact.map(), model.map()];
  const errors = wide.nodes.map(
    (node, k) => (thinned.mean[k] - field.prior(node) - truth(node)) / Math.sqrt(thinned.variance[k]),
  );
  // What thinning moves the mean by must be within the uncertainty that the map admits.
  expect(
    Math.hypot(...thinned.mean.map((mean, k) => (mean - expected.mean[k]) / Math.sqrt(thinned.variance[k]))) /
      25,
  ).toBeLessThan(1);
  expect(Math.hypot(...errors) / 25).toBeGreaterThan(0.7);
  expect(Math.hypot(...errors) / 25).toBeLessThan(1.2);
});

it('maps by neighbourhoods when points are too far apart to merge, and plans with those near the vehicle', () => {
  const wide = rectangle(1500, 1500, 50, [1]);
  const [exact, capped] = [2000, 400].map((maxPoints) => setUp({ kind: 'points', maxPoints }, wide).model);
  const { normal } = seededRandom('neighbourhoods');
  for (const [k, node] of wide.nodes.entries()) {
    const next = reading(node, 30 + normal(), 10 * k);
    for (const model of [exact, capped]) model.assimilate([next]);
  }
  expectSame(capped.map(), exact.map(), 0.01);
  const [near, far] = [wide.nodes.at(-1), wide.nodes[0]].map((node) =>
    [exact, capped].map((model) => model.score('variance', [[node]], [])[0]),
  );
  expect(near[1]).toBeCloseTo(near[0], 6);
  expect(far[1]).toBeGreaterThan(10 * far[0]);
});

describe.each(['grid', 'points', 'gmrf'])('%s', (kind) => {
  const isFinite = (model) =>
    [
      ...model.map().mean,
      ...model.map().variance,
      ...['eibv', 'ei', 'gradient-ei'].flatMap((name) =>
        model.score(name, [[nodes[6], nodes[6], nodes[7]], []], [nodes[6]]),
      ),
    ].every(Number.isFinite);

  it('stays finite with exact repeated readings, and ignores NaN and refused depths', () => {
    const { model } = setUp({
      kind,
      noise: 0,
      covariance: { kernel: 'gaussian' },
      acceptedDepths: { min: 0, max: 1.5 },
    });
    expect(isFinite(model)).toBe(true);
    expectSame(model.map(), model.priorMap());
    model.assimilate([0, 500, 1000].map((time) => reading(nodes[6], 24, time, `at ${time}`)));
    model.assimilate([
      reading(nodes[6], NaN, 2000),
      reading(nodes[6], 1e300),
      reading(nodes[31], 0),
      reading(nodes[2], 1, NaN),
    ]);
    expect(model.map().mean[6]).toBeCloseTo(24, 5);
    expect(model.map().mean[31]).toBeGreaterThan(20);
    expect(isFinite(model)).toBe(true);
  });

  it.each([false, true])(
    'maps all-zero counts as a low rate, with an unknown constant %s',
    (isPriorEstimated) => {
      const { model } = setUp({
        kind,
        likelihood: poisson(1e-3),
        prior: () => 0,
        isPriorEstimated,
        threshold: 0,
      });
      model.assimilate(nodes.map((node) => reading(node, 0)));
      expect(Math.max(...model.map().mean)).toBeLessThan(-1);
      expect(isFinite(model)).toBe(true);
    },
  );

  it('gives back its memory', () => {
    const { model } = setUp({ kind });
    model.priorMap();
    const before = bytesInUse();
    model.assimilate(visits(9, 'memory'));
    const scores = model.score('eibv', [nodes.slice(0, 3)], []);
    model.release();
    expect(bytesInUse()).toBe(before);
    expect(model.score('eibv', [nodes.slice(0, 3)], [])[0]).toBeCloseTo(scores[0], 12);
  });
});
