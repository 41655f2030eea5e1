// A triangular solve in single precision: see ../solved-squares.ts. Strides of singles are in bytes.
// W is held in strips of eight places, and a panel of L in groups of four rows.
import { at } from './simd';

/** Smaller entries become zero, since subnormal products are very slow. Those that matter are near 1. */
const NEGLIGIBLE: f32 = 1e-12;

function flushed(four: v128, least: v128): v128 {
  return v128.and(four, f32x4.gt(f32x4.abs(four), least));
}

/** Four doubles, each times its own scale and a shared one. */
function narrowed(from: usize, scales: usize, shared: v128): v128 {
  const low = f64x2.mul(f64x2.mul(v128.load(from), v128.load(scales)), shared);
  const high = f64x2.mul(f64x2.mul(v128.load(from, 16), v128.load(scales, 16)), shared);
  return v128.shuffle<u64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** W ← the m × n matrix B, scaled by place and by site. m is a multiple of eight. */
export function narrowPlaces(
  m: i32,
  n: i32,
  b: usize,
  byPlace: usize,
  bySite: usize,
  w: usize,
  step: usize,
  strip: usize,
): void {
  const least = f32x4.splat(NEGLIGIBLE);
  for (let i = 0; i < n; i++) {
    const shared = v128.load64_splat(at(bySite, i));
    for (let j = 0, to = w + <usize>i * step; j < m; j += 8, to += strip) {
      const from = at(b, i * m + j);
      v128.store(to, flushed(inline.always(narrowed(from, at(byPlace, j), shared)), least));
      v128.store(to, flushed(inline.always(narrowed(from + 32, at(byPlace, j + 4), shared)), least), 16);
    }
  }
}

/** The panel ← some rows of L, each times its scale. The last group is filled up with whatever follows them. */
export function narrowRows(
  rows: i32,
  columns: i32,
  l: usize,
  across: i32,
  scales: usize,
  panel: usize,
  step: usize,
  group: usize,
): void {
  const least = f32x4.splat(NEGLIGIBLE);
  const one = f64x2.splat(1);
  for (let k = 0; k < columns; k++)
    for (let i = 0, to = panel + <usize>k * step; i < rows; i += 4, to += group)
      v128.store(to, flushed(inline.always(narrowed(at(l, k * across + i), at(scales, i), one)), least));
}

function less(from: v128, a: v128, b: v128): v128 {
  return f32x4.sub(from, f32x4.mul(a, b));
}

/** Solves for W's rows from `top` on, by a panel whose diagonal is 1. Its columns before `done` have been taken off already. */
export function solvePanel(
  m: i32,
  top: i32,
  rows: i32,
  done: i32,
  panel: usize,
  panelStep: usize,
  group: usize,
  w: usize,
  step: usize,
  strip: usize,
): void {
  for (let j = 0; j < m; j += 8, w += strip)
    for (let i = 0, l = panel + <usize>done * panelStep; i < rows; i += 4, l += group)
      solveTile(l, panelStep, w + <usize>done * step, w + <usize>(top + i) * step, step);
}

/** Four rows of eight places, held in eight registers. They start as B, so that what is rounded shrinks as it goes. */
function solveTile(l: usize, panelStep: usize, w: usize, tile: usize, step: usize): void {
  let left0 = v128.load(tile),
    left1 = v128.load(tile + step),
    left2 = v128.load(tile + 2 * step),
    left3 = v128.load(tile + 3 * step);
  let right0 = v128.load(tile, 16),
    right1 = v128.load(tile + step, 16),
    right2 = v128.load(tile + 2 * step, 16),
    right3 = v128.load(tile + 3 * step, 16);
  for (; w < tile; w += step, l += panelStep) {
    const left = v128.load(w);
    const right = v128.load(w, 16);
    let weight = v128.load32_splat(l);
    left0 = less(left0, left, weight);
    right0 = less(right0, right, weight);
    weight = v128.load32_splat(l, 4);
    left1 = less(left1, left, weight);
    right1 = less(right1, right, weight);
    weight = v128.load32_splat(l, 8);
    left2 = less(left2, left, weight);
    right2 = less(right2, right, weight);
    weight = v128.load32_splat(l, 12);
    left3 = less(left3, left, weight);
    right3 = less(right3, right, weight);
  }
  inline.always(solveCorner(l, panelStep, tile, step, left0, left1, left2, left3));
  inline.always(solveCorner(l, panelStep, tile + 16, step, right0, right1, right2, right3));
}

/** The 4 × 4 triangle on the diagonal. */
function solveCorner(
  l: usize,
  panelStep: usize,
  to: usize,
  step: usize,
  a: v128,
  b: v128,
  c: v128,
  d: v128,
): void {
  const least = f32x4.splat(NEGLIGIBLE);
  a = flushed(a, least);
  b = flushed(less(b, a, v128.load32_splat(l, 4)), least);
  c = flushed(less(less(c, a, v128.load32_splat(l, 8)), b, v128.load32_splat(l + panelStep, 8)), least);
  d = less(less(d, a, v128.load32_splat(l, 12)), b, v128.load32_splat(l + panelStep, 12));
  d = flushed(less(d, c, v128.load32_splat(l + 2 * panelStep, 12)), least);
  v128.store(to, a);
  v128.store(to + step, b);
  v128.store(to + 2 * step, c);
  v128.store(to + 3 * step, d);
}

/** Adds the squares in n rows of W to each place's sum, which is a double. */
export function addPlaceSquares(m: i32, n: i32, w: usize, step: usize, strip: usize, sums: usize): void {
  for (let j = 0; j < m; j += 2) {
    let sum = v128.load(at(sums, j));
    for (let i = 0, from = w + <usize>(j >> 3) * strip + <usize>(4 * (j & 7)); i < n; i++, from += step) {
      const pair = f64x2.promote_low_f32x4(v128.load64_zero(from));
      sum = f64x2.add(sum, f64x2.mul(pair, pair));
    }
    v128.store(at(sums, j), sum);
  }
}
