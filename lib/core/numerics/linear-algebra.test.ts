import { CholeskyDecomposition, inverse, Matrix as Dense } from 'ml-matrix';
import { expect, it } from 'vitest';
import { largestGap } from '#test/dense';
import { Arena, withScratch } from './arena.js';
import { BandMatrix } from './band-matrix.js';
import { cholesky, logDeterminant, removeRow, solveLower, solveUpper } from './cholesky.js';
import { bytesInUse } from './heap.js';
import { seededRandom } from './random.js';

const arena = new Arena();
const { normal } = seededRandom('linear algebra');
const random = (rows, columns) => Dense.rand(rows, columns, { random: normal });
const load = (dense, isTransposed = false) => {
  const matrix = isTransposed
    ? arena.blank(dense.columns, dense.rows).T
    : arena.blank(dense.rows, dense.columns);
  dense.apply((i, j) => matrix.set(i, j, dense.get(i, j)));
  return matrix;
};
const gap = (matrix, dense, isLower = false) =>
  largestGap(
    dense.to2DArray().flatMap((row, i) => row.map((_, j) => (isLower && j > i ? 0 : matrix.get(i, j)))),
    dense.to1DArray(),
  );
const positive = (n) => {
  const root = random(n, n);
  return root.mmul(root.transpose()).add(Dense.eye(n));
};
const factorOf = (dense) => new CholeskyDecomposition(dense).lowerTriangularMatrix;

it.each([
  [1, 1, 1],
  [7, 1, 9],
  [1, 6, 5],
  [5, 3, 2],
  [131, 9, 259],
  [6, 1030, 3],
])('multiplies %i × %i over %i, in every layout', (m, n, k) => {
  const [a, b, c] = [random(m, k), random(k, n), random(m, n)];
  const expected = a.mmul(b).mul(-0.5).add(c);
  for (let layout = 0; layout < 8; layout++) {
    const product = load(c, layout & 1).addProduct(load(a, layout & 2), load(b, layout & 4), -0.5);
    expect(gap(product, expected)).toBeLessThan(1e-11);
  }
});

it.each([1, 8, 9, 77])('factors, extends and solves at size %i', (n) => {
  const [a, b] = [positive(n), random(n, 5)];
  const factor = load(a);
  cholesky(factor.block(0, 0, n >> 1, n >> 1));
  cholesky(factor, n >> 1);
  expect(gap(factor, factorOf(a), true)).toBeLessThan(1e-10);
  expect(gap(solveUpper(factor, solveLower(factor, load(b))), inverse(a).mmul(b))).toBeLessThan(1e-9);
});

it('removes a row from a factor', () => {
  const a = positive(21);
  const factor = cholesky(load(a));
  removeRow(factor, 6);
  expect(gap(factor, factorOf(a.removeRow(6).removeColumn(6)), true)).toBeLessThan(1e-10);
});

it('refuses a singular matrix', () => {
  expect(() => cholesky(load(Dense.ones(12, 12)))).toThrow('singular');
});

it.each([
  [150, 5],
  [150, 70],
  [20, 19],
])('solves and inverts within the band at size %i, band %i', (n, band) => {
  const matrix = new BandMatrix(arena, n, band);
  const dense = Dense.zeros(n, n);
  for (let j = 0; j < n; j++) {
    for (let i = j; i <= Math.min(n - 1, j + band); i++) {
      const value = i === j ? 2 * band + 5 : normal();
      dense.set(i, j, value).set(j, i, value);
      matrix.lower.set(i, j, value);
    }
  }
  const [b, expected] = [random(n, 3), inverse(dense)];
  expect(gap(matrix.factor().solve(load(b)), expected.mmul(b))).toBeLessThan(1e-12);
  expect(logDeterminant(matrix.lower)).toBeCloseTo(logDeterminant(load(factorOf(dense))), 9);
  const gaps = [];
  matrix.selectedInverse((j, entries) =>
    gaps.push(largestGap(entries.slice(0, band + 1), expected.getColumn(j).slice(j, j + band + 1))),
  );
  expect(gaps).toHaveLength(n);
  expect(Math.max(...gaps)).toBeLessThan(1e-12);
});

it('keeps views valid as memory grows, frees scratch, and refuses what cannot fit', () => {
  const kept = arena.vector([1, 2, 3]);
  const before = bytesInUse();
  withScratch((scratch) => [scratch.blank(3e6), scratch.blank(5)]);
  expect(() => withScratch((scratch) => [scratch.blank(9), scratch.blank(1e9)])).toThrow('4 GB');
  expect([bytesInUse(), ...kept.values()]).toEqual([before, 1, 2, 3]);
});
