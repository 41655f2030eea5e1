import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { expect, it, onTestFinished } from 'vitest';
import { useBlas } from '#lib/core/numerics/blas';
import { minimise } from '#lib/core/numerics/minimise';
import { seededRandom } from '#lib/core/numerics/random';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { covarianceMatrix, krige, largestGap } from '#test/dense';
import { reading, rectangle, testField, testWeights } from '#test/fields';
import { createModel } from '../create-model.js';
import { drawField } from '../draw-field.js';
import { Box } from '../gmrf/box.js';
import { cellVolume, spdeOperator } from '../gmrf/spde-operator.js';
import { SPDE_FIELDS } from '../gmrf/spline-fields.js';
import { condition } from '../kriging/condition.js';
import { KernelCovariance } from '../kriging/kernel-covariance.js';
import { Kriging } from '../kriging/kriging.js';
import { siteAt } from '../kriging/site.js';
import { poisson } from '../likelihood.js';
import { crossValidate } from './cross-validate.js';
import { fitField } from './fit-field.js';
import { fitSpde } from './fit-spde.js';
import { withParameters } from './parameters.js';
import { spdeLogLikelihood } from './spde-likelihood.js';

function finish(job) {
  for (let step = job.next(); ; step = job.next()) if (step.done) return step.value;
}

const lattice = rectangle(1200, 1200, 50, [1, 2, 3, 4]);
const within = (value, truth, factor) =>
  expect(Math.abs(Math.log(value / truth))).toBeLessThan(Math.log(factor));

/** Readings 100 s apart, at nodes chosen at random, of an exact draw. */
function drawn(field, count, seed, on = lattice) {
  const random = seededRandom(seed);
  const places = Array.from({ length: count }, (_, k) => ({
    ...on.nodes[Math.floor(random.uniform() * on.nodes.length)],
    time: 100 * k,
  }));
  const truths =
    field.model.kind === 'gmrf' ? places.map(drawField(field, on, random)) : denseDraw(field, places, random);
  return places.map((at, k) => ({
    ...reading(at, field.likelihood.simulate(truths[k], field.noise, random), at.time),
    truth: truths[k],
  }));
}

function denseDraw({ covariance, prior }, places, { normal }) {
  const sigma = covarianceMatrix(covariance, places, places).add(Matrix.eye(places.length).mul(1e-8));
  const root = new CholeskyDecomposition(sigma).lowerTriangularMatrix;
  const noise = places.map(() => normal());
  return places.map((at, i) => root.getRow(i).reduce((sum, entry, j) => sum + entry * noise[j], prior(at)));
}

it("finds the bottom of Rosenbrock's valley", () => {
  const value = ([x, y]) => (1 - x) ** 2 + 100 * (y - x * x) ** 2;
  expect(
    largestGap(finish(minimise({ value }, [-1.2, 1], { steps: 200, tolerance: 1e-12 })), [1, 1]),
  ).toBeLessThan(0.02);
});

it('cross-validates as kriging each block from the rest does', () => {
  const field = testField({ range: { lateral: 900, time: 9000 } });
  const readings = drawn(field, 30, 'blocks');
  const kriging = new Kriging(field, new KernelCovariance(field.covariance), 30);
  condition(
    kriging,
    field,
    readings.map((at) => siteAt(at, 'a', at.value, field.prior(at))),
  );
  const expected = readings.map((at, k) =>
    krige(
      field,
      [at],
      readings.filter((_, j) => Math.floor(j / 3) !== Math.floor(k / 3)),
    ),
  );
  const misses = crossValidate(kriging);
  expect(
    largestGap(
      misses.map(({ error }) => error),
      expected.map(({ mean }, k) => readings[k].value - mean[0]),
    ),
  ).toBeLessThan(1e-9);
  expect(
    largestGap(
      misses.map(({ variance }) => variance),
      expected.map(({ variance }) => variance[0] + 0.09),
    ),
  ).toBeLessThan(1e-9);
});

it.each([
  ['points', 'likelihood'],
  ['grid', 'cv'],
  ['points', 'variogram'],
])('recovers the parameters of %s by %s, and then covers the truth', (kind, method) => {
  // As `fit` does, where the system has OpenBLAS. The smaller fits below use the WebAssembly kernels.
  accelerate();
  onTestFinished(() => useBlas(undefined));
  const truth = testField({
    kind,
    prior: () => 30,
    noise: 0.4,
    covariance: { sd: 2 },
    range: { lateral: 350, depth: 4 },
  });
  const all = drawn(truth, 1000, 'recovery');
  const [readings, unseen] = [all.slice(0, 600), all.slice(600)];
  const start = testField({
    kind,
    prior: () => 20,
    constantPrior: 20,
    noise: 0,
    covariance: { sd: 0.3 },
    range: { lateral: 3000, depth: 0.5 },
  });
  const { before, after } = finish(fitField(start, lattice, readings, method));
  const { covariance, noise, prior } = after.parameters;
  within(covariance.sd, 2, 1.25);
  within(covariance.range.lateral, 350, 1.3);
  within(covariance.range.depth, 4, 1.3);
  within(noise, 0.4, 1.4);
  expect(Math.abs(prior - 30)).toBeLessThan(0.8);
  expect(after.skill.logScore).toBeLessThan(before.skill.logScore);

  const model = createModel(withParameters(start, after.parameters), lattice);
  model.assimilate(readings);
  const { mean, variance } = model.predict(unseen);
  const coverage =
    unseen.filter((at, k) => Math.abs(at.truth - mean[k]) < 1.645 * Math.sqrt(variance[k])).length /
    unseen.length;
  expect(Math.abs(coverage - 0.9)).toBeLessThan(0.05);
});

it('recovers a time range, and leaves alone a depth range that one layer cannot tell', () => {
  const flat = rectangle(400, 400, 50, [1]);
  const truth = testField({ range: { lateral: 400, time: 8000 } });
  const start = testField({ range: { lateral: 100, depth: 7, time: 1e5 } });
  const { range } = finish(fitField(start, flat, drawn(truth, 500, 'time', flat), 'likelihood')).after
    .parameters.covariance;
  within(range.time, 8000, 1.4);
  expect(range.depth).toBe(7);
});

it.each([
  ['counts', { likelihood: poisson(1e-3), prior: () => 1.5, noise: 0 }],
  ['a stationary gmrf', { kind: 'gmrf' }],
])('recovers the sd and range of %s', (_, settings) => {
  const flat = rectangle(1000, 1000, 50, [1]);
  const readings = drawn(
    testField({ ...settings, covariance: { sd: 1 }, range: { lateral: 300 } }),
    300,
    'others',
    flat,
  );
  const start = testField({ ...settings, covariance: { sd: 3 }, range: { lateral: 90 } });
  const { covariance } = finish(fitField(start, flat, readings, 'likelihood')).after.parameters;
  within(covariance.sd, 1, 1.3);
  within(covariance.range.lateral, 300, 1.4);
});

it('refuses data that cannot be fitted', () => {
  const readings = drawn(testField(), 20, 'few');
  expect(() => finish(fitField(testField(), lattice, readings.slice(0, 1), 'cv'))).toThrow(
    'at least 10 passes',
  );
  expect(() =>
    finish(
      fitField(
        testField(),
        lattice,
        readings.map((at) => ({ ...at, value: 0 })),
        'cv',
      ),
    ),
  ).toThrow('is the same');
});

it("gives the spline model's likelihood as a dense Gaussian does, and its gradient as differences do", () => {
  const box = new Box(rectangle(120, 90, 30, [1, 2, 3]));
  const random = seededRandom('gradient');
  const parameters = { weights: testWeights(random), logNoisePrecision: 2 };
  const samples = [0, 1].map(() => Float64Array.from({ length: box.size }, random.normal));
  const a = new Matrix(
    spdeOperator(box, parameters.weights).map((row, _, rows) =>
      rows.map((_, column) => row.get(column) ?? 0),
    ),
  );
  const sigma = inverse(a.transpose().mmul(a).div(cellVolume(box))).add(
    Matrix.eye(box.size).mul(Math.exp(-2)),
  );
  const root = new CholeskyDecomposition(sigma.add(sigma.transpose()).div(2)).lowerTriangularMatrix;
  const density = (y) =>
    -(
      inverse(root)
        .mmul(Matrix.columnVector([...y]))
        .norm() ** 2
    ) /
      2 -
    root.diag().reduce((sum, pivot) => sum + Math.log(pivot * Math.sqrt(2 * Math.PI)), 0);
  const gradient = [];
  expect(spdeLogLikelihood(box, parameters, samples, gradient)).toBeCloseTo(
    density(samples[0]) + density(samples[1]),
    7,
  );
  expect(gradient).toHaveLength(190);
  for (const k of [0, 13, 40, 58, 90, 121, 150, 175, 189]) {
    const [up, down] = [1e-5, -1e-5].map((shift) => {
      const moved = structuredClone(parameters);
      if (k === 189) moved.logNoisePrecision += shift;
      else moved.weights[SPDE_FIELDS[Math.floor(k / 27)]][k % 27] += shift;
      return spdeLogLikelihood(box, moved, samples);
    });
    expect(gradient[k] / ((up - down) / 2e-5)).toBeCloseTo(1, 3);
  }
});

it('recovers a varying covariance from time steps', () => {
  const block = rectangle(270, 240, 30, [1, 2, 3]);
  const random = seededRandom('steps');
  const truth = testField({ model: { kind: 'gmrf', spde: testWeights(random) }, prior: () => 0 });
  const steps = [];
  for (let t = 0, state = new Map(); t < 120; t++) {
    const fresh = drawField(truth, block, random);
    const key = ({ east, north, depth }) =>
      [east, north, depth]
        .map(Math.round)
        .map((value) => value + 0)
        .join();
    const now = (state = new Map(
      block.nodes.map((node) => [
        key(node),
        t ? 0.6 * state.get(key(node)) + 0.8 * fresh(node) : fresh(node),
      ]),
    ));
    steps.push((place) => 30 + now.get(key(place)));
  }
  const start = testField({ kind: 'gmrf', range: { lateral: 150, depth: 4 } });
  const { weights, persistence, logLikelihood } = finish(fitSpde(start, block, steps, 40));
  const [expected, fitted] = [truth, { ...start, model: { kind: 'gmrf', spde: weights } }].map(
    (field) => createModel(field, block).joint(block.nodes, []).covariance,
  );
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  expect(norm(fitted.map((value, k) => value - expected[k])) / norm(expected)).toBeLessThan(0.15);
  expect(persistence).toBeCloseTo(0.6, 1);
  expect(logLikelihood.after).toBeGreaterThan(logLikelihood.before);
  expect(() => finish(fitSpde(start, block, steps.slice(0, 9), 1))).toThrow('at least 10 time steps');
});

it.each(['cv', 'likelihood', 'variogram'])('fits the same by %s in any unit', (method) => {
  const readings = drawn(testField({ prior: () => 30 }), 80, 'units');
  const [usual, huge] = [1, 1e9].map((unit) => {
    const field = testField({
      prior: () => 30 * unit,
      constantPrior: 30 * unit,
      noise: 0.2 * unit,
      covariance: { sd: 2 * unit },
    });
    const scaled = readings.map((each) => ({ ...each, value: each.value * unit }));
    const { covariance, noise, prior } = finish(fitField(field, lattice, scaled, method)).after.parameters;
    return [covariance.sd / unit, noise / unit, prior / unit, covariance.range.lateral];
  });
  usual.forEach((value, k) => within(huge[k], value, 1.01));
});
