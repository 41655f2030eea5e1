import { Arena } from '#lib/core/numerics/arena';
import type { BandMatrix } from '#lib/core/numerics/band-matrix';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Box } from './box.js';
import type { BoxCovariance } from './box-covariance.js';
import { factorPrecision, type SparseRows } from './spde-operator.js';

/** Q⁻¹ for any κ and H, from a banded factor. Selected inversion gives its diagonal exactly. */
export class BandedCovariance implements BoxCovariance {
  readonly variance: Float64Array;
  private readonly arena = Arena.lasting();
  private readonly factor: BandMatrix;

  constructor(box: Box, operator: SparseRows) {
    this.factor = factorPrecision(box, operator, 0, this.arena);
    this.variance = new Float64Array(box.size);
    this.factor.selectedInverse((cell, entries) => (this.variance[cell] = entries[0]));
  }

  columns(cells: readonly number[], out: Matrix): void {
    out.scale(0);
    cells.forEach((cell, column) => out.set(cell, column, 1));
    this.factor.solve(out, Math.min(...cells));
  }

  colour(noise: Matrix): void {
    this.factor.solveUpper(noise);
  }
}
