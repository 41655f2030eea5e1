import { at, decay, mulAdd, WORKSPACE } from './simd';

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
 * and sd. `shapes` holds the kernel of space and then that of time.
 */
export function covariance(
  m: i32,
  n: i32,
  rows: usize,
  columns: usize,
  shapes: usize,
  separable: bool,
  timed: bool,
  out: usize,
  across: i32,
): void {
  for (let j = 0; j < n; j++) {
    const east = v128.load64_splat(at(columns, j));
    const north = v128.load64_splat(at(columns, j + n));
    const depth = v128.load64_splat(at(columns, j + 2 * n));
    const time = v128.load64_splat(at(columns, j + 3 * n));
    const sd = v128.load64_splat(at(columns, j + 4 * n));
    const column = at(out, j * across);
    for (let first = 0; first < m; first += RUN) {
      const last = min(m, first + RUN);
      for (let i = first; i < last; i += 2) {
        const x = f64x2.sub(v128.load(at(rows, i)), east);
        const y = f64x2.sub(v128.load(at(rows, i + m)), north);
        const z = f64x2.abs(f64x2.sub(v128.load(at(rows, i + 2 * m)), depth));
        const lateral = mulAdd(x, x, f64x2.mul(y, y));
        const u = f64x2.sqrt(separable ? lateral : mulAdd(z, z, lateral));
        let factor = f64x2.mul(
          f64x2.mul(v128.load(at(rows, i + 4 * m)), sd),
          inline.always(polynomial(shapes, u)),
        );
        let power = inline.always(exponent(shapes, u));
        if (separable) {
          factor = f64x2.mul(factor, inline.always(polynomial(shapes, z)));
          power = f64x2.add(power, inline.always(exponent(shapes, z)));
        }
        if (timed) {
          const t = f64x2.abs(f64x2.sub(v128.load(at(rows, i + 3 * m)), time));
          factor = f64x2.mul(factor, inline.always(polynomial(shapes + 32, t)));
          power = f64x2.add(power, inline.always(exponent(shapes + 32, t)));
        }
        v128.store(at(FACTORS, i - first), factor);
        v128.store(at(POWERS, i - first), power);
      }
      for (let i = first; i < last; i += 2) {
        const pair = f64x2.mul(
          v128.load(at(FACTORS, i - first)),
          inline.always(decay(v128.load(at(POWERS, i - first)))),
        );
        if (i + 1 < m) v128.store(at(column, i), pair);
        else v128.store64_lane(at(column, i), pair, 0);
      }
    }
  }
}
