import { at, lanesSum, mulAdd } from './simd';

export function dot(n: i32, x: usize, y: usize): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    even = mulAdd(v128.load(at(x, i)), v128.load(at(y, i)), even);
    odd = mulAdd(v128.load(at(x, i), 16), v128.load(at(y, i), 16), odd);
  }
  let total = lanesSum(f64x2.add(even, odd));
  for (; i < n; i++) total += load<f64>(at(x, i)) * load<f64>(at(y, i));
  return total;
}

export function sum(n: i32, x: usize): f64 {
  let pair = f64x2.splat(0);
  for (let i = 0; i + 2 <= n; i += 2) pair = f64x2.add(pair, v128.load(at(x, i)));
  return lanesSum(pair) + (n & 1 ? load<f64>(at(x, n - 1)) : 0);
}

/** to = from + weight·x². */
export function addSquares(n: i32, to: usize, from: usize, x: usize, weight: f64): void {
  const weights = f64x2.splat(weight);
  for (let i = 0; i + 2 <= n; i += 2) {
    const pair = v128.load(at(x, i));
    v128.store(at(to, i), mulAdd(f64x2.mul(pair, pair), weights, v128.load(at(from, i))));
  }
  if (n & 1) {
    const last = load<f64>(at(x, n - 1));
    store<f64>(at(to, n - 1), last * last * weight + load<f64>(at(from, n - 1)));
  }
}

/** (x, y) ← (cx + sy, cy − sx). */
export function rotate(n: i32, x: usize, y: usize, c: f64, s: f64): void {
  const cs = f64x2.splat(c);
  const ss = f64x2.splat(s);
  for (let i = 0; i + 2 <= n; i += 2) {
    const a = v128.load(at(x, i));
    const b = v128.load(at(y, i));
    v128.store(at(x, i), mulAdd(cs, a, f64x2.mul(ss, b)));
    v128.store(at(y, i), f64x2.sub(f64x2.mul(cs, b), f64x2.mul(ss, a)));
  }
  if (n & 1) {
    const a = load<f64>(at(x, n - 1));
    const b = load<f64>(at(y, n - 1));
    store<f64>(at(x, n - 1), c * a + s * b);
    store<f64>(at(y, n - 1), c * b - s * a);
  }
}

/** A factor of zero clears whatever was there, NaN included. */
export function scale(m: i32, n: i32, x: usize, down: i32, across: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let j = 0; j < n; j++) {
    const column = at(x, j * across);
    let i = 0;
    if (down == 1 && factor == 0) {
      memory.fill(column, 0, m << 3);
      continue;
    }
    for (; down == 1 && i + 2 <= m; i += 2)
      v128.store(at(column, i), f64x2.mul(factors, v128.load(at(column, i))));
    for (; i < m; i++)
      store<f64>(at(column, i * down), factor == 0 ? 0 : factor * load<f64>(at(column, i * down)));
  }
}

/** Goes forwards, so a block may be moved up or to the left over itself. */
export function copy(
  m: i32,
  n: i32,
  to: usize,
  toDown: i32,
  toAcross: i32,
  from: usize,
  down: i32,
  across: i32,
): void {
  for (let j = 0; j < n; j++) {
    const target = at(to, j * toAcross);
    const source = at(from, j * across);
    let i = 0;
    if (down == 1 && toDown == 1)
      for (; i + 2 <= m; i += 2) v128.store(at(target, i), v128.load(at(source, i)));
    for (; i < m; i++) store<f64>(at(target, i * toDown), load<f64>(at(source, i * down)));
  }
}

/** to[:, j] = Σₖ weights[k, j]·from[:, sources[k, j]], for k below `fan`. m is a multiple of 4. */
export function mixColumns(
  m: i32,
  n: i32,
  fan: i32,
  sources: usize,
  weights: usize,
  from: usize,
  to: usize,
): void {
  for (let j = 0; j < n; j++) {
    const target = at(to, j * m);
    for (let k = 0; k < fan; k++) {
      const source = at(from, m * <i32>load<f64>(at(sources, j * fan + k)));
      const weight = v128.load64_splat(at(weights, j * fan + k));
      for (let i = 0; i < m; i += 4) {
        const top = k ? v128.load(at(target, i)) : f64x2.splat(0);
        const bottom = k ? v128.load(at(target, i), 16) : f64x2.splat(0);
        v128.store(at(target, i), mulAdd(weight, v128.load(at(source, i)), top));
        v128.store(at(target, i), mulAdd(weight, v128.load(at(source, i), 16), bottom), 16);
      }
    }
  }
}

/** Lays or adds runs of `from` end to end in `to`, each entry times `factor` and its weight. A run is a start and a length. */
export function multiplyRuns(
  count: i32,
  runs: usize,
  from: usize,
  weights: usize,
  factor: f64,
  to: usize,
  isAdded: bool,
): void {
  const factors = f64x2.splat(factor);
  for (let run = 0; run < count; run++) {
    const source = at(from, <i32>load<f64>(at(runs, 2 * run)));
    const bytes = <usize>((<i32>load<f64>(at(runs, 2 * run + 1))) << 3);
    let i: usize = 0;
    for (; i + 8 < bytes; i += 16) {
      const pair = f64x2.mul(f64x2.mul(v128.load(source + i), v128.load(weights + i)), factors);
      v128.store(to + i, isAdded ? f64x2.add(pair, v128.load(to + i)) : pair);
    }
    if (i < bytes) {
      const last = load<f64>(source + i) * load<f64>(weights + i) * factor;
      store<f64>(to + i, isAdded ? last + load<f64>(to + i) : last);
    }
    to += bytes;
    weights += bytes;
  }
}

/** to += weight·x. */
export function addScaled(n: i32, to: usize, x: usize, weight: f64): void {
  const weights = f64x2.splat(weight);
  for (let i = 0; i + 2 <= n; i += 2)
    v128.store(at(to, i), mulAdd(v128.load(at(x, i)), weights, v128.load(at(to, i))));
  if (n & 1) store<f64>(at(to, n - 1), load<f64>(at(x, n - 1)) * weight + load<f64>(at(to, n - 1)));
}
