import { inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { expectSame, krige, largestGap } from '#test/dense';
import { reading, rectangle, testField, testWeights } from '#test/fields';
import { createModel } from '../create-model.js';
import { drawField } from '../draw-field.js';
import { Box } from './box.js';
import { assemble, cellVolume, spdeOperator } from './spde-operator.js';
import { diffusionRow, splinesAt } from './spline-fields.js';
import { couplings } from './stationary-covariance.js';

const lattice = rectangle(150, 120, 30, [1, 3, 5, 7]);
const box = new Box(lattice);
const cellOf = (place) => box.cellOf(box.coordinatesAt(place));

function denseCovariance(rows) {
  const a = new Matrix(rows.map((row) => rows.map((_, column) => row.get(column) ?? 0)));
  return inverse(a.transpose().mmul(a).div(cellVolume(box)));
}

it('takes ∇·H∇u exactly, for quadratic u and a full H that varies linearly', () => {
  const metres = (at) => at.map((index, axis) => index * box.steps[axis]);
  const base = [
    [9, 2, 0.3],
    [2, 7, -0.5],
    [0.3, -0.5, 1],
  ];
  const h = ([x, y, z], i, j) => base[i][j] * (1 + ((i + j + 1) * x) / 500 - y / 700 + (i * j * z) / 40);
  const u = ([x, y, z]) =>
    3 * x - 2 * y + 5 * z + (x * x - x * y + 2 * y * y) / 50 + x * z - 0.4 * y * z + z * z;
  const partial = (f, axis) => (p) => (f(p.with(axis, p[axis] + 1)) - f(p.with(axis, p[axis] - 1))) / 2;
  const rows = assemble(
    box,
    () => 0.01,
    (at, i) => [0, 1, 2].map((j) => h(metres(at), i, j)),
  );
  for (const at of [
    [1, 1, 1],
    [3, 2, 2],
    [4, 3, 1],
  ]) {
    const row = rows[box.cellOf(at)];
    const flux = (i) => (p) => [0, 1, 2].reduce((sum, j) => sum + h(p, i, j) * partial(u, j)(p), 0);
    const divergence = [0, 1, 2].reduce((sum, i) => sum + partial(flux(i), i)(metres(at)), 0);
    const applied = [...row].reduce(
      (sum, [cell, entry]) => sum + entry * u(metres(box.coordinatesOf(cell))),
      0,
    );
    expect(row.size).toBe(19);
    expect(applied / cellVolume(box)).toBeCloseTo(0.01 * u(metres(at)) - divergence, 8);
  }
});

it('builds H from v and a w at right angles to it, and splines that sum to 1', () => {
  const v = [3, -4, 12];
  const h = new Matrix([0, 1, 2].map((row) => diffusionRow([0, Math.log(2), ...v, 0.6, 0.8], row)));
  expect(
    largestGap(
      h.mmul(Matrix.columnVector(v)).to1DArray(),
      v.map((part) => 171 * part),
    ),
  ).toBeLessThan(1e-10);
  expect(h.trace()).toBeCloseTo(3 * 2 + 169 + 1, 10);
  expect(splinesAt(box, [0, 2.5, 3]).reduce((a, b) => a + b)).toBeCloseTo(1, 12);
});

it.each(['stationary', 'varying'])('equals dense kriging with Q⁻¹ when %s', (form) => {
  const spde = form === 'varying' ? testWeights(seededRandom('gmrf')) : undefined;
  const field = testField({ model: { kind: 'gmrf', spde }, range: { time: 5000 } });
  const coupling = couplings(box, field.covariance);
  const diagonal = (_, i) => [0, 1, 2].map((j) => (i === j ? coupling[i] * box.steps[i] ** 2 : 0));
  const sigma = denseCovariance(spde ? spdeOperator(box, spde) : assemble(box, () => 1, diagonal));
  const scale = (cell) => (spde ? 1 : 1.3 / Math.sqrt(sigma.get(cell, cell)));
  const between = (a, b) =>
    scale(cellOf(a)) *
    scale(cellOf(b)) *
    sigma.get(cellOf(a), cellOf(b)) *
    Math.exp((-2.995732 * Math.abs(a.time - b.time)) / 5000);
  const dense = { ...field, covariance: { between } };
  const nodes = lattice.nodes.map((node) => ({ ...node, time: 400 }));
  const readings = [5, 77, 78, 119, 5].map((node, k) => reading(nodes[node], 26 + k, 100 * k));
  const model = createModel(field, lattice);
  model.assimilate(readings);
  const now = krige(dense, nodes, readings);
  expectSame(model.map(), now, 1e-8);
  expectSame(model.predict(nodes), now, 1e-8);
  const then = krige(dense, nodes, [...readings, reading(nodes[40], 0, 400)]);
  expect(model.score('ivr', [[nodes[40]]], [])[0]).toBeCloseTo(
    then.variance.reduce((sum, left, k) => sum + now.variance[k] - left, 0),
    7,
  );

  const random = seededRandom('draws');
  const pair = [nodes[50], { ...nodes[51], time: 900 }];
  const products = Array.from({ length: 500 }, () => {
    const truth = drawField(field, lattice, random);
    return (truth(pair[0]) - field.prior(pair[0])) * (truth(pair[1]) - field.prior(pair[1]));
  });
  const scaleOfPair = Math.sqrt(between(pair[0], pair[0]) * between(pair[1], pair[1]));
  expect(Math.abs(products.reduce((a, b) => a + b) / 500 - between(...pair)) / scaleOfPair).toBeLessThan(
    0.15,
  );
});

it.each([[[1]], [Array.from({ length: 21 }, (_, k) => k / 2)]])(
  'matches a stationary sd and ranges, on layers %j',
  (depths) => {
    const model = createModel(
      testField({ kind: 'gmrf', range: { lateral: 240, depth: 2 } }),
      rectangle(1200, 1200, 30, depths),
    );
    const centre = { east: 600, north: 600, depth: depths[depths.length >> 1] };
    const others = [
      { ...centre, east: 840 },
      ...(depths.length > 1 ? [{ ...centre, depth: centre.depth + 2 }] : []),
    ];
    const [variance, ...atRange] = model
      .joint([centre, ...others], [])
      .covariance.slice(0, others.length + 1);
    expect(variance).toBeCloseTo(1.69, 9);
    for (const covariance of atRange) expect(Math.abs(covariance / variance - 0.05)).toBeLessThan(0.015);
  },
);
