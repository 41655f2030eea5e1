import { withScratch } from './arena.js';
import { nativeSingleProduct } from './blas.js';
import { kernels } from './kernels.js';
import type { Matrix } from './matrix.js';

/** The kernels take so many rows of B at once, and so many of L. */
export const STRIP = 8;
const GROUP = 4;
/** L is narrowed so many rows at a time, and solved for in bands of them, which stay in the processor's cache. */
const PANEL = 256;
const BAND = 32;
const SINGLE = 4;

/**
 * |L⁻¹b|²/size² for each row b of B, in single precision, which takes half the time. Each size must be at least about
 * |L⁻¹b|. B is a whole matrix with a multiple of STRIP rows, and L is not transposed.
 */
export function solvedSquares(l: Matrix, b: Matrix, sizes: readonly number[]): Float64Array {
  const [m, n] = [b.rows, l.rows];
  const padded = GROUP * Math.ceil(n / GROUP);
  const subtract = nativeSingleProduct();
  // BLAS wants plain columns. Our own kernel wants each strip and each group in one piece.
  const [step, strip] = subtract ? [SINGLE * m, SINGLE * STRIP] : [SINGLE * STRIP, SINGLE * STRIP * padded];
  const [panelStep, group] = subtract
    ? [SINGLE * PANEL, SINGLE * GROUP]
    : [SINGLE * GROUP, SINGLE * GROUP * padded];
  return withScratch((scratch) => {
    const [w, panel] = [m, PANEL].map((rows) => scratch.blank(rows / 2, padded).pointer);
    // Scaled so, no unit can overflow a single.
    const byPlace = scratch.vector(sizes.map((size) => 1 / size));
    const bySite = scratch.zeros(padded);
    for (let row = 0; row < n; row++) bySite.set(row, 0, 1 / l.get(row, row));
    kernels.narrowPlaces(m, n, b.pointer, byPlace.pointer, bySite.pointer, w, step, strip);
    const sums = scratch.zeros(m);
    for (let top = 0; top < n; top += PANEL) {
      const rows = Math.min(PANEL, n - top);
      const [source, scales] = [l, bySite].map((matrix) => matrix.rowRange(top, rows).pointer);
      kernels.narrowRows(rows, top + rows - 1, source, l.across, scales, panel, panelStep, group);
      if (top > 0) subtract?.(m, rows, top, w, panel, PANEL, w + top * step);
      for (let row = top; row < top + rows; row += BAND) {
        const [height, band] = [Math.min(BAND, n - row), panel + ((row - top) / GROUP) * group];
        const solved = w + row * step;
        if (row > top)
          subtract?.(m, height, row - top, w + top * step, band + top * panelStep, PANEL, solved);
        kernels.solvePanel(m, row, height, subtract ? row : 0, band, panelStep, group, w, step, strip);
        kernels.addPlaceSquares(m, height, solved, step, strip, sums.pointer);
      }
    }
    return sums.values().slice();
  });
}
