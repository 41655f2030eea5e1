// The inner loops of a tour search: see planning/tours/tour-worth.ts.
import { at, mulAdd } from './simd';
import { addSquares } from './vector';

/**
 * Conditions the n × n `covariance` on a reading at `index`, after k others. Writes its c to column k of `columns` and
 * c/q to that of `scaled`, with q = c[index] + noise, and takes c²/q from `variance`.
 */
export function imagine(
  n: i32,
  covariance: usize,
  index: i32,
  noise: f64,
  k: i32,
  columns: usize,
  scaled: usize,
  variance: usize,
): void {
  const column = at(columns, k * n);
  memory.copy(column, at(covariance, index * n), n << 3);
  for (let j = 0; j < k; j += 2) {
    const next = min(j + 1, k - 1);
    const a = -load<f64>(at(scaled, j * n + index));
    const b = next > j ? -load<f64>(at(scaled, next * n + index)) : 0;
    const x = at(columns, j * n);
    const y = at(columns, next * n);
    const as = f64x2.splat(a);
    const bs = f64x2.splat(b);
    for (let i = 0; i + 2 <= n; i += 2) {
      const sum = mulAdd(v128.load(at(x, i)), as, v128.load(at(column, i)));
      v128.store(at(column, i), mulAdd(v128.load(at(y, i)), bs, sum));
    }
    if (n & 1) {
      const last = at(column, n - 1);
      store<f64>(last, load<f64>(last) + a * load<f64>(at(x, n - 1)) + b * load<f64>(at(y, n - 1)));
    }
  }
  const weight = 1 / (load<f64>(at(column, index)) + noise);
  for (let i = 0; i < n; i++) store<f64>(at(scaled, k * n + i), weight * load<f64>(at(column, i)));
  addSquares(n, variance, variance, column, -weight);
}

/** Σ lossᵢ(√(vᵢ/(2 − vᵢ))), each linear between 0 at 0 and its `knots` values at even steps up to 1. */
export function tabulatedLoss(n: i32, variance: usize, table: usize, knots: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    const v = min(max(load<f64>(at(variance, i)), 0), 1);
    const x = <f64>knots * sqrt(v / (2 - v));
    const k = min(<i32>x, knots - 1);
    const low = k > 0 ? load<f64>(at(table, i * knots + k - 1)) : 0;
    total += low + (x - <f64>k) * (load<f64>(at(table, i * knots + k)) - low);
  }
  return total;
}
