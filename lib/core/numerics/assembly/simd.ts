/** Memory from here to `RESERVED` is for whichever kernel is running. */
export const WORKSPACE: usize = 1024;

export function at(pointer: usize, index: i32): usize {
  return pointer + <usize>(index << 3);
}

export function lanesSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** a·b + c. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

// V8 builds a vector constant anew from integer registers at each use, so those of `decay` are read from memory.
const CONSTANTS: usize = 256;
const DEGREE = 11;
// Adding 1.5·2⁵² rounds to an integer, which then sits in the low bits.
const ROUNDER = DEGREE + 1;
const MINUS_LOG2E = DEGREE + 2;
const MINUS_LN2 = DEGREE + 3;
const LIMIT = DEGREE + 4;
for (let k = 0, term: f64 = 1; k <= DEGREE; term /= ++k) store<f64>(at(CONSTANTS, k), term);
store<f64>(at(CONSTANTS, ROUNDER), 6755399441055744.0);
store<f64>(at(CONSTANTS, MINUS_LOG2E), -Math.LOG2E);
store<f64>(at(CONSTANTS, MINUS_LN2), -Math.LN2);
store<f64>(at(CONSTANTS, LIMIT), 60);

/** Entries 0 to 11 are 1/k!. */
function constant(index: i32): v128 {
  return v128.load64_splat(at(CONSTANTS, index));
}

/** exp(−x) for x ≥ 0, to 1e-14, as 2ᵏ·exp(r). It is zero past x = 60, since subnormal products are very slow. */
export function decay(x: v128): v128 {
  const shifted = mulAdd(x, constant(MINUS_LOG2E), constant(ROUNDER));
  const r = f64x2.sub(f64x2.mul(f64x2.sub(shifted, constant(ROUNDER)), constant(MINUS_LN2)), x);
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = mulAdd(mulAdd(constant(3), r, constant(2)), r2, f64x2.add(constant(0), r));
  const middle = mulAdd(mulAdd(constant(7), r, constant(6)), r2, mulAdd(constant(5), r, constant(4)));
  const high = mulAdd(mulAdd(constant(11), r, constant(10)), r2, mulAdd(constant(9), r, constant(8)));
  const series = mulAdd(mulAdd(high, r4, middle), r4, low);
  return v128.and(i64x2.add(series, i64x2.shl(shifted, 52)), f64x2.lt(x, constant(LIMIT)));
}
