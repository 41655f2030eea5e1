import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { covarianceMatrix } from '#test/dense';
import { reading, rectangle, testField } from '#test/fields';
import { createModel } from '../create-model.js';

const lattice = rectangle(200, 200, 50, [1]);

/** Odd counts, so that no strip or panel comes out even. */
function setUp({ sd = 1, noise = 0.1, side = 1000, ...settings }) {
  const { uniform, normal } = seededRandom('single');
  const place = () => ({ east: side * uniform(), north: side * uniform(), depth: 5 * uniform() });
  const field = testField({
    ...{ kind: 'points', prior: () => 0, noise: noise * sd, range: { lateral: 500 } },
    ...{ ...settings, covariance: { sd, ...settings.covariance } },
  });
  const readings = Array.from({ length: 723 }, (_, k) => reading(place(), sd * normal(), k));
  const model = createModel(field, lattice);
  model.assimilate(readings);
  const places = [...Array.from({ length: 37 }, place), ...readings.slice(0, 5), { ...place(), east: 1e6 }];
  return { field, readings, model, places };
}

function worstShares(found, exact) {
  const worst = (share) => Math.max(...exact.variance.map(share));
  return {
    mean: worst((variance, k) => Math.abs(found.mean[k] - exact.mean[k]) / Math.sqrt(variance)),
    variance: worst((variance, k) => Math.abs(found.variance[k] / variance - 1)),
  };
}

it('gives the mean of dense kriging, and its variance to within a ten-thousandth', () => {
  const { field, readings, model, places } = setUp({});
  const cross = covarianceMatrix(field.covariance, readings, places);
  const among = covarianceMatrix(field.covariance, readings, readings);
  const weights = new CholeskyDecomposition(among.add(Matrix.eye(readings.length).mul(0.01))).solve(cross);
  const weighed = (k, value) => readings.reduce((sum, _, row) => sum + weights.get(row, k) * value(row), 0);
  const { mean, variance } = worstShares(model.predict(places), {
    mean: places.map((_, k) => weighed(k, (row) => readings[row].value)),
    variance: places.map((_, k) => 1 - weighed(k, (row) => cross.get(row, k))),
  });
  expect(mean).toBeLessThan(1e-9);
  expect(variance).toBeLessThan(1e-4);
  // Or this would not be a test of single precision.
  expect(variance).toBeGreaterThan(1e-9);
});

it.each([
  ['a huge unit', { sd: 1e40 }],
  ['a tiny unit', { sd: 1e-40 }],
  ['an unknown mean', { isPriorEstimated: true }],
  ['little noise', { noise: 0.032, covariance: { kernel: 'gaussian' } }],
  ['readings so close that they leave little variance', { noise: 0.032, side: 100 }],
  ['hardly any noise', { noise: 1e-4 }],
])('keeps the variance within two thousandths of that in double precision, with %s', (_, settings) => {
  const { model, places } = setUp(settings);
  // A place that is asked about alone is solved for in double precision.
  const alone = places.map((place) => model.predict([place]));
  const { mean, variance } = worstShares(model.predict(places), {
    mean: alone.map((each) => each.mean[0]),
    variance: alone.map((each) => each.variance[0]),
  });
  expect(mean).toBeLessThan(1e-7);
  expect(variance).toBeLessThan(2e-3);
});
