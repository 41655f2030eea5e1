export function at(pointer: usize, index: i32): usize {
  return pointer + <usize>(index << 3);
}

export function lanesSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** a + b·x. */
export function linear(a: f64, b: f64, x: v128): v128 {
  return f64x2.add(f64x2.splat(a), f64x2.mul(f64x2.splat(b), x));
}

/** a·b + c. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** exp(−x) for x ≥ 0, to 1e-14. It is zero past x = 60, since subnormal products are very slow. */
export function decay(x: v128): v128 {
  // Adding 1.5·2⁵² rounds to an integer k, which then sits in the low bits. exp(−x) = 2ᵏ·exp(r).
  const shifted = linear(6755399441055744.0, -1.4426950408889634, x);
  const k = f64x2.sub(shifted, f64x2.splat(6755399441055744.0));
  const r = f64x2.sub(f64x2.mul(k, f64x2.splat(-0.6931471805599453)), x);
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = mulAdd(linear(1.0 / 2, 1.0 / 6, r), r2, f64x2.add(f64x2.splat(1), r));
  const middle = mulAdd(linear(1.0 / 720, 1.0 / 5040, r), r2, linear(1.0 / 24, 1.0 / 120, r));
  const high = mulAdd(linear(1.0 / 3628800, 1.0 / 39916800, r), r2, linear(1.0 / 40320, 1.0 / 362880, r));
  const series = mulAdd(mulAdd(high, r4, middle), r4, low);
  return v128.and(i64x2.add(series, i64x2.shl(shifted, 52)), f64x2.lt(x, f64x2.splat(60)));
}
