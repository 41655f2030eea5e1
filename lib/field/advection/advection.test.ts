import { inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { Lattice } from '#lib/core/geo/lattice';
import { SafeWater } from '#lib/core/geo/safe-water';
import { seededRandom } from '#lib/core/numerics/random';
import { ring } from '#test/campaigns';
import { covarianceMatrix, expectSame } from '#test/dense';
import { advection, reading, rectangle, testField } from '#test/fields';
import { createModel } from '../create-model.js';
import { drawField } from '../draw-field.js';

const total = (values) => values.reduce((a, b) => a + b, 0);
const blob = (east, north) => (place) =>
  Math.exp(-((place.east - east) ** 2 + (place.north - north) ** 2) / 40 ** 2);
const basin = (kind) =>
  new Lattice(
    { kind, spacing: 25, bearing: 20, depths: [1] },
    new SafeWater(ring([0, 0], [600, 0], [600, 400], [0, 400])),
  );
const small = rectangle(200, 250, 50, [1]);

it.each(['square', 'hex'])("moves a blob at the current's speed, on a %s lattice", (kind) => {
  const lattice = basin(kind);
  const field = testField({
    model: advection({ east: 0.2, north: -0.05 }, { damping: 0, start: 0 }),
    prior: blob(150, 230),
  });
  const { mean } = createModel(field, lattice).map(900);
  const centre = (axis) => total(mean.map((value, node) => value * lattice.nodes[node][axis])) / total(mean);
  expect(centre('east')).toBeCloseTo(150 + 180, 0);
  expect(centre('north')).toBeCloseTo(230 - 45, 0);
});

it.each([10, 300, 20_000])(
  'conserves mass and makes no new extremes in a closed basin, at a step of %i s',
  (step) => {
    const lattice = rectangle(300, 300, 25, [1]);
    const whirl = ({ east, north }) => ({ east: (north - 150) / 300 + 0.1, north: (150 - east) / 300 });
    const isLand = ({ east, north }) => east > 240 && north > 240;
    const model = advection(undefined, {
      currents: { times: [], steps: [whirl], isLand },
      inflow: [],
      damping: 0,
      processNoise: 0,
      step,
      start: 0,
    });
    const filter = createModel(testField({ model, prior: (place) => 30 + blob(80, 150)(place) }), lattice);
    const [before, after] = [filter.map(0), filter.map(Math.max(2 * step, 600))];
    expect(total(after.mean)).toBeCloseTo(total(before.mean), 8);
    expect(Math.min(...after.mean)).toBeGreaterThan(30 - 1e-4);
    expect(Math.max(...after.mean)).toBeLessThan(30.8);
    expect(Math.max(...after.variance)).toBeLessThan(1.6901);
  },
);

it('equals a dense Kalman filter, with late readings and a forecast', () => {
  const [u, diffusion, damping, dt] = [0.3, 0.5, 1e-4, 100];
  const field = testField({
    model: advection(
      { east: u, north: 0 },
      { diffusion, damping, processNoise: 0.6, inflow: ['east', 'west'] },
    ),
  });
  const { nodes } = small;
  // Three sub-steps of 100 s keep within the CFL limit.
  const sub = Matrix.zeros(nodes.length, nodes.length);
  const renewal = nodes.map((node, i) => {
    let [own, inflow] = [1 - (u * dt) / 50, 0];
    for (const [east, north] of [
      [50, 0],
      [-50, 0],
      [0, 50],
      [0, -50],
    ]) {
      const j = nodes.findIndex(
        (other) => Math.hypot(other.east - node.east - east, other.north - node.north - north) < 1,
      );
      if (j < 0 && east === 0) continue;
      const weight = (diffusion * dt) / 50 ** 2 + (east < 0 ? (u * dt) / 50 : 0);
      own -= (diffusion * dt) / 50 ** 2;
      if (j < 0) inflow += weight;
      else sub.set(i, j, weight);
    }
    sub.set(i, i, own);
    return (1 - Math.exp(-damping * dt) * (1 - inflow)) * field.prior(node);
  });
  sub.mul(Math.exp(-damping * dt));
  const sigma = covarianceMatrix(field.covariance, nodes, nodes);
  let [x, s] = [Matrix.columnVector(nodes.map(field.prior)), sigma];
  const { uniform, normal } = seededRandom('filter');
  const readings = [];
  for (let step = 0; step < 22; step++) {
    for (let k = 0; step < 20 && k < 2; k++) {
      const [node, value] = [Math.floor(uniform() * nodes.length), 27 + normal()];
      readings.push(reading(nodes[node], value, 300 * step + 100 * k, `platform ${k}`));
      const gain = s.getColumnVector(node).mmul(inverse(new Matrix([[s.get(node, node) + 0.09]])));
      [x, s] = [
        Matrix.add(x, Matrix.mul(gain, value - x.get(node, 0))),
        Matrix.sub(s, gain.mmul(s.getRowVector(node))),
      ];
    }
    for (let k = 0; k < 3; k++)
      [x, s] = [sub.mmul(x).add(Matrix.columnVector(renewal)), sub.mmul(s).mmul(sub.transpose())];
    s.add(Matrix.mul(sigma, 0.05));
  }
  const model = createModel(field, small);
  for (const next of [
    ...readings.slice(3, 30),
    ...readings.slice(33),
    ...readings.slice(30, 33),
    ...readings.slice(0, 3),
  ]) {
    model.assimilate([next]);
    model.map();
  }
  model.map(1000);
  const expected = { mean: x.to1DArray(), variance: s.diag() };
  expectSame(model.map(6600), expected, 1e-7);
  expectSame(model.predict(nodes, 6600), expected, 1e-7);
  expect(model.score('ivr', [[nodes[8]]], [], 6600)[0]).toBeCloseTo(
    total(s.getColumn(8).map((c) => c * c)) / (s.get(8, 8) + 0.09),
    7,
  );
  expectSame(model.map(1e9), model.priorMap());
});

it("is grid's AR(1) in still water", () => {
  const readings = [3, 9, 20].map((node, k) => reading(small.nodes[node], 25 + k, 600 * k));
  const [still, grid] = [
    advection({ east: 0, north: 0 }, { diffusion: 0, processNoise: undefined }),
    { kind: 'grid' },
  ].map((model) => {
    const made = createModel(testField({ model, range: { time: 7000 } }), small);
    made.assimilate(readings);
    return made.map(3000);
  });
  expectSame(still, grid);
});

it('covers its own draws', () => {
  const field = testField({ model: advection({ east: 0.05, north: 0.02 }) });
  const random = seededRandom('advected truths');
  const errors = Array.from({ length: 60 }, () => {
    const [truth, model] = [drawField(field, small, random), createModel(field, small)];
    const read = (time) => ({ ...small.nodes[Math.floor(30 * random.uniform())], time });
    model.assimilate(
      [0, 300, 900, 1500, 1800]
        .map(read)
        .map((at) => reading(at, truth(at) + 0.3 * random.normal(), at.time)),
    );
    const { mean, variance } = model.map(2400);
    return small.nodes.map((node, k) => (truth({ ...node, time: 2400 }) - mean[k]) / Math.sqrt(variance[k]));
  }).flat();
  const coverage = errors.filter((error) => Math.abs(error) < 1.645).length / errors.length;
  expect(Math.abs(coverage - 0.9)).toBeLessThan(0.05);
});
