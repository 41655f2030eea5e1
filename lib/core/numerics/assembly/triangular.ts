// The small blocks at the bottom of the recursions in ../cholesky.ts.
import { at } from './simd';

/** Overwrites the lower triangle with its Cholesky factor. False if the matrix is not positive definite. */
export function factorSmall(n: i32, a: usize, down: i32, across: i32): bool {
  for (let j = 0; j < n; j++) {
    let pivot: f64 = 0;
    for (let i = j; i < n; i++) {
      let rest = load<f64>(at(a, i * down + j * across));
      for (let k = 0; k < j; k++)
        rest -= load<f64>(at(a, i * down + k * across)) * load<f64>(at(a, j * down + k * across));
      if (i == j) {
        if (!(rest > 0)) return false;
        pivot = sqrt(rest);
      }
      store<f64>(at(a, i * down + j * across), rest / pivot);
    }
  }
  return true;
}

/** B ← L⁻¹B, for n × n lower L and m columns. */
export function solveSmall(
  n: i32,
  m: i32,
  l: usize,
  lDown: i32,
  lAcross: i32,
  b: usize,
  down: i32,
  across: i32,
): void {
  for (let first = 0; first < m; first += 32) {
    const last = min(m, first + 32);
    for (let i = 0; i < n; i++) {
      const row = at(l, i * lDown);
      const inverse = f64x2.splat(1 / load<f64>(at(row, i * lAcross)));
      for (let j = first; j < last; j += 2) {
        const left = at(b, j * across);
        const right = j + 1 < last ? at(left, across) : left;
        let rest = v128.load64_lane(at(right, i * down), v128.load64_zero(at(left, i * down)), 1);
        for (let k = 0; k < i; k++) {
          const solved = v128.load64_lane(at(right, k * down), v128.load64_zero(at(left, k * down)), 1);
          rest = f64x2.sub(rest, f64x2.mul(solved, v128.load64_splat(at(row, k * lAcross))));
        }
        rest = f64x2.mul(rest, inverse);
        v128.store64_lane(at(left, i * down), rest, 0);
        v128.store64_lane(at(right, i * down), rest, 1);
      }
    }
  }
}
