import type { Matrix } from '#lib/core/numerics/matrix';

/** Q⁻¹ over the cells of a box. */
export interface BoxCovariance {
  readonly variance: Float64Array;
  /** Writes a column for each cell. */
  columns(cells: readonly number[], out: Matrix): void;
  /** Turns white noise into a draw, in place. */
  colour(noise: Matrix): void;
}
