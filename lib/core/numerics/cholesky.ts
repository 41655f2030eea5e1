// Each routine halves its problem, so that nearly all the work is in matrix products.
// Only the lower triangle of a factor means anything.
import { InputError } from '#lib/core/input-error';
import { nativeSolve } from './blas.js';
import { kernels } from './kernels.js';
import type { Matrix } from './matrix.js';
import { rotate, type Rotation } from './vector.js';

const SMALL = 8;
/** OpenBLAS's own solve is slower than its product, so it too is given only the blocks on the diagonal. */
const NATIVE_BLOCK = 64;
const INVERSE_STRIP = 128;
/** Diagonal blocks up to this size are updated whole, above the diagonal too. */
export const DIAGONAL_BLOCK = 32;

export class NotPositiveDefinite extends InputError {
  constructor() {
    super('The covariance is singular to working precision. Raise the noise, or shorten the ranges.');
  }
}

/** A misfit for a search, which is infinite for parameters that make the covariance singular. */
export function unlessSingular(misfit: (x: number[]) => number): (x: number[]) => number {
  return (x) => {
    try {
      return misfit(x);
    } catch (error) {
      if (error instanceof NotPositiveDefinite) return Infinity;
      throw error;
    }
  };
}

/** Overwrites A with L, where A = LLᵀ. If its first `done` rows hold their factor already, extends that. */
export function cholesky(a: Matrix, done = 0): Matrix {
  if (done === 0 && a.rows <= SMALL) {
    if (!kernels.factorSmall(a.rows, a.pointer, a.down, a.across)) throw new NotPositiveDefinite();
    return a;
  }
  const head = done || half(a.rows);
  const [top, below, rest] = split(a, head);
  if (done === 0) cholesky(top);
  solveLower(top, below.T);
  subtractSquare(rest, below);
  cholesky(rest);
  return a;
}

/** B ← L⁻¹B. */
export function solveLower(l: Matrix, b: Matrix): Matrix {
  if (l.rows <= NATIVE_BLOCK && nativeSolve(l, 'lower', b)) return b;
  if (l.rows <= SMALL) {
    kernels.solveSmall(l.rows, b.columns, l.pointer, l.down, l.across, b.pointer, b.down, b.across);
    return b;
  }
  const head = half(l.rows);
  const [top, below, rest] = split(l, head);
  const solved = solveLower(top, b.rowRange(0, head));
  solveLower(rest, b.rowRange(head, rest.rows).addProduct(below, solved, -1));
  return b;
}

/** B ← L⁻ᵀB. */
export function solveUpper(l: Matrix, b: Matrix): Matrix {
  if (l.rows <= NATIVE_BLOCK && nativeSolve(l.T, 'upper', b)) return b;
  if (l.rows <= SMALL) {
    // Read from its far corner, Lᵀ is lower triangular.
    solveLower(l.upsideDown.T.upsideDown, b.upsideDown);
    return b;
  }
  const head = half(l.rows);
  const [top, below, rest] = split(l, head);
  const solved = solveUpper(rest, b.rowRange(head, rest.rows));
  solveUpper(top, b.rowRange(0, head).addProduct(below.T, solved, -1));
  return b;
}

/** Writes (LLᵀ)⁻¹. Its columns from the diagonal down need only the rest of L, and the others are their mirror. */
export function invert(l: Matrix, out: Matrix): Matrix {
  for (let first = 0; first < l.rows; first += INVERSE_STRIP) {
    const rest = l.rows - first;
    const width = Math.min(INVERSE_STRIP, rest);
    const [corner, strip] = [
      l.block(first, first, rest, rest),
      out.block(first, first, rest, width).scale(0),
    ];
    for (let k = 0; k < width; k++) strip.set(k, k, 1);
    solveUpper(corner, solveLower(corner, strip));
    out.block(first, first + width, width, rest - width).assign(strip.rowRange(width, rest - width).T);
  }
  return out;
}

/** C −= AAᵀ, in the lower triangle. */
export function subtractSquare(c: Matrix, a: Matrix): void {
  if (c.rows <= DIAGONAL_BLOCK) {
    c.addProduct(a, a.T, -1);
    return;
  }
  const head = half(c.rows);
  const [top, below, rest] = split(c, head);
  const [upper, lower] = [a.rowRange(0, head), a.rowRange(head, rest.rows)];
  subtractSquare(top, upper);
  below.addProduct(lower, upper.T, -1);
  subtractSquare(rest, lower);
}

/**
 * Leaves in L's top left corner the factor of A without one row and column. Returns the rotations that it made of
 * columns (index, index + 1), (index + 1, index + 2) and so on.
 */
export function removeRow(l: Matrix, index: number): Rotation[] {
  const size = l.rows - 1;
  l.rowRange(index, size - index).assign(l.rowRange(index + 1, size - index));
  const rotations: Rotation[] = [];
  for (let j = index; j < size; j++) {
    const length = Math.hypot(l.get(j, j), l.get(j, j + 1));
    const rotation = { cos: l.get(j, j) / length, sin: l.get(j, j + 1) / length };
    rotate(l.block(j, j, size - j, 1), l.block(j, j + 1, size - j, 1), rotation);
    rotations.push(rotation);
  }
  return rotations;
}

/** log |LLᵀ|. */
export function logDeterminant(l: Matrix): number {
  let total = 0;
  for (let k = 0; k < l.rows; k++) total += 2 * Math.log(l.get(k, k));
  return total;
}

/** A multiple of the product kernel's tile. */
function half(size: number): number {
  return 4 * Math.ceil(size / 8);
}

function split(a: Matrix, head: number): [top: Matrix, below: Matrix, rest: Matrix] {
  const tail = a.rows - head;
  return [a.block(0, 0, head, head), a.block(head, 0, tail, head), a.block(head, head, tail, tail)];
}
