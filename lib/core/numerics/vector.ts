// On single columns of untransposed matrices.
import { kernels } from './kernels.js';
import type { Matrix } from './matrix.js';

export function dot(x: Matrix, y: Matrix): number {
  return kernels.dot(x.rows, x.pointer, y.pointer);
}

export function sum(x: Matrix): number {
  return kernels.sum(x.rows, x.pointer);
}

/** to += weight·x. */
export function addScaled(to: Matrix, x: Matrix, weight: number): void {
  kernels.addScaled(x.rows, to.pointer, x.pointer, weight);
}

/** to = from + weight·x², entry by entry. */
export function addSquares(to: Matrix, from: Matrix, x: Matrix, weight: number): void {
  kernels.addSquares(x.rows, to.pointer, from.pointer, x.pointer, weight);
}

export interface Rotation {
  cos: number;
  sin: number;
}

/** (x, y) ← (x·cos + y·sin, y·cos − x·sin). */
export function rotate(x: Matrix, y: Matrix, { cos, sin }: Rotation): void {
  kernels.rotate(x.rows, x.pointer, y.pointer, cos, sin);
}
