import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Lattice } from '#lib/geo/lattice';
import { SafeWater } from '#lib/geo/safe-water';
import { seededRandom } from '#lib/numerics/random';
import { ring } from '#test/campaigns';
import { kalman, largestGap, simpson } from '#test/dense';
import { Covariance } from './covariance.js';
import { GridModel } from './grid-model.js';
import { GridPrior } from './grid-prior.js';
import { KERNEL_NAMES } from './kernel.js';

const lattice = new Lattice(
  { kind: 'square', spacing: 50, bearing: 0, depths: [1, 2] },
  new SafeWater(ring([0, 0], [200, 0], [200, 200], [0, 200])),
);
const { nodes } = lattice;

function setUp({ kernel = 'matern32', separable = false, ...rest } = {}) {
  const covariance = new Covariance({ kernel, separable, sd: 1.3, range: { lateral: 220, depth: 3 } });
  const prior = ({ east, depth }) => 26 + east / 100 + depth / 2;
  const field = {
    covariance,
    prior,
    noise: 0.3,
    threshold: 27.5,
    acceptedDepths: { min: 0, max: 50 },
    ...rest,
  };
  return { field, model: new GridModel(new GridPrior(field, lattice)) };
}

const reading = (place, value, time = 0, platform = 'a') => ({ ...place, value, time, platform });

function expectSame(actual, expected) {
  expect(largestGap(actual.mean, expected.mean)).toBeLessThan(1e-9);
  expect(largestGap(actual.variance, expected.variance)).toBeLessThan(1e-9);
}

describe('against a dense Kalman update', () => {
  it.each(
    KERNEL_NAMES.flatMap((kernel) => [
      [kernel, false],
      [kernel, true],
    ]),
  )('%s, separable %s, with many revisits', (kernel, separable) => {
    const { field, model } = setUp({ kernel, separable });
    const { uniform, normal } = seededRandom(kernel);
    const readings = Array.from({ length: 70 }, () => ({
      index: 3 * Math.floor(uniform() * 15),
      value: 27 + normal(),
      variance: 0.09,
    }));
    readings.forEach(({ index, value }, k) => {
      model.assimilate([reading(nodes[index], value, 1000 * k)]);
      model.map();
    });
    expectSame(model.map(), kalman(field, nodes, readings));
  });

  it('uses readings outside the area and below the layers, and predicts there', () => {
    const { field, model } = setUp();
    const beyond = [
      { east: 250, north: 100, depth: 1 },
      { east: 100, north: 100, depth: 3 },
      { east: -50, north: 0, depth: 2 },
    ];
    const places = [...nodes, ...beyond];
    const readings = [7, nodes.length, nodes.length + 1, 30].map((index) => ({
      index,
      value: 25 + index / 20,
      variance: 0.09,
    }));
    model.assimilate(readings.map(({ index, value }) => reading(places[index], value)));
    expectSame(model.predict(places), kalman(field, places, readings));
  });

  it('counts a pass through a cell as one reading of its mean', () => {
    const { field, model } = setUp();
    model.assimilate(
      Array.from({ length: 31 }, (_, k) =>
        reading({ ...nodes[12], east: nodes[12].east + k - 15 }, 25 + k / 10, k),
      ),
    );
    expectSame(model.map(), kalman(field, nodes, [{ index: 12, value: 26.5, variance: 0.09 }]));
  });

  it('scores a whole path by its exact EIBV and variance reduction', () => {
    const { field, model } = setUp();
    const as = (indices) => indices.map((index) => ({ index, value: 27, variance: 0.09 }));
    model.assimilate([reading(nodes[3], 27), reading(nodes[40], 27)]);
    const [now, then] = [kalman(field, nodes, as([3, 40])), kalman(field, nodes, as([3, 40, 8, 9, 34, 34]))];
    const removed = now.variance.map((variance, node) => variance - then.variance[node]);
    const eibvGain = removed.reduce((sum, v, node) => {
      const a2 = (27.5 - now.mean[node]) ** 2 / now.variance[node];
      return (
        sum +
        simpson((angle) => Math.exp(-a2 / (1 + Math.sin(angle))), 0, Math.asin(v / now.variance[node])) /
          (2 * Math.PI)
      );
    }, 0);
    const path = [8, 9, 34, 34].map((index) => nodes[index]);
    expect(model.score('eibv', [path], [])[0]).toBeCloseTo(eibvGain, 6);
    expect(model.score('eibv', [path.slice(2)], path.slice(0, 2))[0]).toBeCloseTo(eibvGain, 6);
    expect(model.score('ivr', [path], [])[0]).toBeCloseTo(
      removed.reduce((a, b) => a + b),
      8,
    );
    expectSame(model.map(), now);
  });
});

it('gives the same map whatever order readings arrive in', () => {
  const { uniform, normal } = seededRandom('order');
  const readings = Array.from({ length: 40 }, (_, k) =>
    reading(nodes[Math.floor(4 * uniform())], 27 + normal(), 20 * k, k % 5 ? 'a' : 'b'),
  );
  const punctual = setUp().model;
  punctual.assimilate(readings);
  fc.assert(
    fc.property(fc.shuffledSubarray(readings, { minLength: readings.length }), (shuffled) => {
      const { model } = setUp();
      for (const late of shuffled) {
        model.assimilate([late]);
        model.map();
      }
      expectSame(model.map(), punctual.map());
    }),
    { numRuns: 20 },
  );
});

it('stays finite with exact repeated readings, and ignores NaN and refused depths', () => {
  const { model } = setUp({ noise: 0, kernel: 'gaussian', acceptedDepths: { min: 0, max: 1.5 } });
  model.assimilate([0, 500, 1000].map((time) => reading(nodes[6], 24, time)));
  model.assimilate([reading(nodes[6], NaN, 2000), reading(nodes[31], 0)]);
  const { mean } = model.map();
  expect(mean[6]).toBeCloseTo(24, 5);
  expect(mean[31]).toBeGreaterThan(20);
  expect([...mean, ...model.score('eibv', [[nodes[6]]], [])].every(Number.isFinite)).toBe(true);
});
