import { at, decay, lanesSum, mulAdd, WORKSPACE } from './simd';

/** Entries are made this many at a time, in two short loops, which the processor overlaps better than one long one. */
const RUN = 256;
const FACTORS: usize = WORKSPACE;
const POWERS: usize = WORKSPACE + 8 * RUN;

// Every kernel is (1 + p₁u + p₂u²)·exp(−q₁u − q₂u²), and a shape is those four numbers.
function polynomial(shape: usize, u: v128): v128 {
  return mulAdd(mulAdd(v128.load64_splat(shape, 8), u, v128.load64_splat(shape)), u, f64x2.splat(1));
}

function exponent(shape: usize, u: v128): v128 {
  return f64x2.mul(mulAdd(v128.load64_splat(shape, 24), u, v128.load64_splat(shape, 16)), u);
}

/**
 * The covariance of m places with n others. Each set is five columns: east, north, depth and time in units of u,
 * and sd, which lie a stride apart. `shapes` holds the kernel of space and then that of time.
 */
export function covariance(
  m: i32,
  n: i32,
  rows: usize,
  rowStride: i32,
  columns: usize,
  stride: i32,
  shapes: usize,
  separable: bool,
  timed: bool,
  isAdded: bool,
  out: usize,
  across: i32,
): void {
  for (let j = 0; j < n; j++) {
    const east = v128.load64_splat(at(columns, j));
    const north = v128.load64_splat(at(columns, j + stride));
    const depth = v128.load64_splat(at(columns, j + 2 * stride));
    const time = v128.load64_splat(at(columns, j + 3 * stride));
    const sd = v128.load64_splat(at(columns, j + 4 * stride));
    const column = at(out, j * across);
    for (let first = 0; first < m; first += RUN) {
      const last = min(m, first + RUN);
      for (let i = first; i < last; i += 2) {
        const x = f64x2.sub(v128.load(at(rows, i)), east);
        const y = f64x2.sub(v128.load(at(rows, i + rowStride)), north);
        const z = f64x2.abs(f64x2.sub(v128.load(at(rows, i + 2 * rowStride)), depth));
        const lateral = mulAdd(x, x, f64x2.mul(y, y));
        const u = f64x2.sqrt(separable ? lateral : mulAdd(z, z, lateral));
        let factor = f64x2.mul(
          f64x2.mul(v128.load(at(rows, i + 4 * rowStride)), sd),
          inline.always(polynomial(shapes, u)),
        );
        let power = inline.always(exponent(shapes, u));
        if (separable) {
          factor = f64x2.mul(factor, inline.always(polynomial(shapes, z)));
          power = f64x2.add(power, inline.always(exponent(shapes, z)));
        }
        if (timed) {
          const t = f64x2.abs(f64x2.sub(v128.load(at(rows, i + 3 * rowStride)), time));
          factor = f64x2.mul(factor, inline.always(polynomial(shapes + 32, t)));
          power = f64x2.add(power, inline.always(exponent(shapes + 32, t)));
        }
        v128.store(at(FACTORS, i - first), factor);
        v128.store(at(POWERS, i - first), power);
      }
      for (let i = first; i < last; i += 2) {
        let pair = f64x2.mul(
          v128.load(at(FACTORS, i - first)),
          inline.always(decay(v128.load(at(POWERS, i - first)))),
        );
        if (isAdded) pair = f64x2.add(pair, v128.load(at(column, i)));
        if (i + 1 < m) v128.store(at(column, i), pair);
        else v128.store64_lane(at(column, i), pair, 0);
      }
    }
  }
}

/**
 * What a gradient needs of one term K = sd·sd′·(1 + pu)·(1 + qt)·exp(−u − t), where p and q are 0 or 1, over the lower triangle of the n × n
 * matrix W. Each W·K is added to `rows` at its row and at its column. `lags` gets Σ W·∂K/∂ln(range) for the lateral,
 * depth and time ranges. `places` are packed as above, and `rows` has room for n + 1.
 */
export function covarianceSlopes(
  n: i32,
  places: usize,
  p: f64,
  q: f64,
  w: usize,
  rows: usize,
  lags: usize,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const ps = f64x2.splat(p);
  const qs = f64x2.splat(q);
  const tiny = f64x2.splat(1e-12);
  let across = zero;
  let down = zero;
  let later = zero;
  for (let j = 0; j < n; j++) {
    const east = v128.load64_splat(at(places, j));
    const north = v128.load64_splat(at(places, j + n));
    const depth = v128.load64_splat(at(places, j + 2 * n));
    const time = v128.load64_splat(at(places, j + 3 * n));
    const sd = v128.load64_splat(at(places, j + 4 * n));
    let column = zero;
    for (let i = j; i < n; i += 2) {
      const x = f64x2.sub(v128.load(at(places, i)), east);
      const y = f64x2.sub(v128.load(at(places, i + n)), north);
      const z = f64x2.sub(v128.load(at(places, i + 2 * n)), depth);
      const t = f64x2.abs(f64x2.sub(v128.load(at(places, i + 3 * n)), time));
      const lateral = mulAdd(x, x, f64x2.mul(y, y));
      const vertical = f64x2.mul(z, z);
      const u = f64x2.sqrt(f64x2.add(lateral, vertical));
      let weight = f64x2.mul(
        f64x2.mul(f64x2.mul(v128.load(at(places, i + 4 * n)), sd), v128.load(at(w, j * n + i))),
        inline.always(decay(f64x2.add(u, t))),
      );
      if (i + 1 == n) weight = f64x2.replace_lane(weight, 1, 0);
      const inSpace = mulAdd(ps, u, one);
      const inTime = f64x2.mul(weight, mulAdd(qs, t, one));
      const entry = f64x2.mul(inTime, inSpace);
      // −k′(u)/u is exp(−u)/u for the exponential kernel, and exp(−u) for the Matérn.
      const slope = p ? inTime : f64x2.div(inTime, f64x2.add(u, tiny));
      across = mulAdd(slope, lateral, across);
      down = mulAdd(slope, vertical, down);
      later = mulAdd(f64x2.mul(weight, inSpace), q ? f64x2.mul(t, t) : t, later);
      column = f64x2.add(column, entry);
      v128.store(at(rows, i), f64x2.add(v128.load(at(rows, i)), entry));
    }
    store<f64>(at(rows, j), load<f64>(at(rows, j)) + lanesSum(column));
  }
  store<f64>(at(lags, 0), lanesSum(across));
  store<f64>(at(lags, 1), lanesSum(down));
  store<f64>(at(lags, 2), lanesSum(later));
}
