import { at, mulAdd, WORKSPACE } from './simd';
import { dot } from './vector';

/** Block sizes, such that a packed block of A stays in the second-level cache and a strip of B in the first. */
const DEPTH = 256;
const ROWS = 128;
const COLUMNS = 1024;
const TILE: usize = WORKSPACE;
const PACKED_A: usize = TILE + 8 * 16;
const PACKED_B: usize = PACKED_A + 8 * DEPTH * ROWS;
/** Bytes at the start of memory that belong to the kernels. */
export const RESERVED: usize = PACKED_B + 8 * DEPTH * COLUMNS;

/** C += α·A·B, where C is m × n and each matrix has a stride down its columns and one across its rows. */
export function multiplyAdd(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aDown: i32,
  aAcross: i32,
  b: usize,
  bDown: i32,
  bAcross: i32,
  c: usize,
  cDown: i32,
  cAcross: i32,
): void {
  if (n == 1 && aDown == 1 && cDown == 1) {
    addColumns(m, k, alpha, a, aAcross, b, bDown, c);
  } else if (n == 1 && aAcross == 1 && bDown == 1) {
    for (let i = 0; i < m; i++)
      store<f64>(at(c, i * cDown), load<f64>(at(c, i * cDown)) + alpha * dot(k, at(a, i * aDown), b));
  } else {
    for (let left = 0; left < n; left += COLUMNS) {
      const width = min(COLUMNS, n - left);
      for (let first = 0; first < k; first += DEPTH) {
        const depth = min(DEPTH, k - first);
        pack(width, depth, at(b, first * bDown + left * bAcross), bAcross, bDown, PACKED_B);
        for (let top = 0; top < m; top += ROWS) {
          const height = min(ROWS, m - top);
          pack(height, depth, at(a, top * aDown + first * aAcross), aDown, aAcross, PACKED_A);
          multiplyPacked(height, width, depth, alpha, at(c, top * cDown + left * cAcross), cDown, cAcross);
        }
      }
    }
  }
}

/** y += α·A·x, four columns to a sweep to save loads and stores. */
function addColumns(m: i32, k: i32, alpha: f64, a: usize, across: i32, x: usize, step: i32, y: usize): void {
  for (let j = 0; j < k; j += 4) {
    const a0 = at(a, j * across);
    const a1 = j + 1 < k ? at(a0, across) : a0;
    const a2 = j + 2 < k ? at(a1, across) : a0;
    const a3 = j + 3 < k ? at(a2, across) : a0;
    const x0 = f64x2.splat(alpha * load<f64>(at(x, j * step)));
    const x1 = f64x2.splat(j + 1 < k ? alpha * load<f64>(at(x, (j + 1) * step)) : 0);
    const x2 = f64x2.splat(j + 2 < k ? alpha * load<f64>(at(x, (j + 2) * step)) : 0);
    const x3 = f64x2.splat(j + 3 < k ? alpha * load<f64>(at(x, (j + 3) * step)) : 0);
    const end = <usize>(m << 3);
    for (let i: usize = 0; i < end; i += 16) {
      const near = mulAdd(v128.load(a0 + i), x0, f64x2.mul(v128.load(a1 + i), x1));
      const far = mulAdd(v128.load(a2 + i), x2, f64x2.mul(v128.load(a3 + i), x3));
      const total = f64x2.add(v128.load(y + i), f64x2.add(near, far));
      if (i + 8 < end) v128.store(y + i, total);
      else v128.store64_lane(y + i, total, 0);
    }
  }
}

/** Copies an m × k block into strips of four rows, padded with zeros. */
function pack(m: i32, k: i32, from: usize, down: i32, across: i32, to: usize): void {
  const whole = m & ~3;
  if (down == 1) {
    for (let j = 0; j < k; j++) {
      for (let i = 0; i < whole; i += 4) {
        const source = at(from, i + j * across);
        const target = at(to, i * k + 4 * j);
        v128.store(target, v128.load(source));
        v128.store(target, v128.load(source, 16), 16);
      }
    }
  }
  for (let i = down == 1 ? whole : 0; i < m; i += 4) {
    for (let j = 0; j < k; j++) {
      const source = at(from, i * down + j * across);
      const target = at(to, i * k + 4 * j);
      store<f64>(target, load<f64>(source));
      store<f64>(target, i + 1 < m ? load<f64>(at(source, down)) : 0, 8);
      store<f64>(target, i + 2 < m ? load<f64>(at(source, 2 * down)) : 0, 16);
      store<f64>(target, i + 3 < m ? load<f64>(at(source, 3 * down)) : 0, 24);
    }
  }
}

function multiplyPacked(m: i32, n: i32, k: i32, alpha: f64, c: usize, down: i32, across: i32): void {
  for (let j = 0; j < n; j += 4) {
    for (let i = 0; i < m; i += 4) {
      const corner = at(c, i * down + j * across);
      if (down == 1 && i + 4 <= m && j + 2 >= n) {
        for (let q = 0; j + q < n; q++)
          addSliver(k, alpha, at(PACKED_A, i * k), at(PACKED_B, j * k + q), at(corner, q * across));
        continue;
      }
      const isWhole = down == 1 && i + 4 <= m && j + 4 <= n;
      if (!isWhole) for (let cell = 0; cell < 16; cell += 2) v128.store(at(TILE, cell), f64x2.splat(0));
      addTile(
        k,
        alpha,
        at(PACKED_A, i * k),
        at(PACKED_B, j * k),
        isWhole ? corner : TILE,
        isWhole ? across : 4,
      );
      if (isWhole) continue;
      for (let q = 0; q < min(4, n - j); q++) {
        for (let p = 0; p < min(4, m - i); p++) {
          const cell = at(corner, p * down + q * across);
          store<f64>(cell, load<f64>(cell) + load<f64>(at(TILE, p + 4 * q)));
        }
      }
    }
  }
}

/** A 4 × 4 tile of the product, held in eight registers. */
function addTile(k: i32, alpha: f64, a: usize, b: usize, c: usize, across: i32): void {
  let top0 = f64x2.splat(0),
    top1 = top0,
    top2 = top0,
    top3 = top0;
  let bottom0 = top0,
    bottom1 = top0,
    bottom2 = top0,
    bottom3 = top0;
  const end = at(a, 4 * k);
  do {
    const top = v128.load(a);
    const bottom = v128.load(a, 16);
    let weight = v128.load64_splat(b);
    top0 = mulAdd(top, weight, top0);
    bottom0 = mulAdd(bottom, weight, bottom0);
    weight = v128.load64_splat(b, 8);
    top1 = mulAdd(top, weight, top1);
    bottom1 = mulAdd(bottom, weight, bottom1);
    weight = v128.load64_splat(b, 16);
    top2 = mulAdd(top, weight, top2);
    bottom2 = mulAdd(bottom, weight, bottom2);
    weight = v128.load64_splat(b, 24);
    top3 = mulAdd(top, weight, top3);
    bottom3 = mulAdd(bottom, weight, bottom3);
    a += 32;
    b += 32;
  } while (a < end);
  const alphas = f64x2.splat(alpha);
  inline.always(addFour(c, alphas, top0, bottom0));
  inline.always(addFour(at(c, across), alphas, top1, bottom1));
  inline.always(addFour(at(c, 2 * across), alphas, top2, bottom2));
  inline.always(addFour(at(c, 3 * across), alphas, top3, bottom3));
}

/** One column of a tile, for the last one or two of the product. */
function addSliver(k: i32, alpha: f64, a: usize, b: usize, c: usize): void {
  let top = f64x2.splat(0);
  let bottom = top;
  for (const end = at(a, 4 * k); a < end; a += 32, b += 32) {
    const weight = v128.load64_splat(b);
    top = mulAdd(v128.load(a), weight, top);
    bottom = mulAdd(v128.load(a, 16), weight, bottom);
  }
  inline.always(addFour(c, f64x2.splat(alpha), top, bottom));
}

function addFour(column: usize, alphas: v128, top: v128, bottom: v128): void {
  v128.store(column, mulAdd(alphas, top, v128.load(column)));
  v128.store(column, mulAdd(alphas, bottom, v128.load(column, 16)), 16);
}
