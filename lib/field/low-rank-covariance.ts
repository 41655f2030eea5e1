import type { Cell } from '#lib/geo/lattice';
import { addColumns, dot, solveLower } from '#lib/numerics/vector';
import type { GridPrior } from './grid-prior.js';

/**
 * The covariance left after some readings, S = Σ − UUᵀ, with a column of U per reading and no n × n matrix.
 * It depends on where the readings were taken, and not on their values.
 */
export class LowRankCovariance {
  private constructor(
    private readonly prior: GridPrior,
    /** The diagonal of S. */
    readonly variance: Float64Array,
    readonly cells: Cell[],
    private readonly columns: Float64Array[],
    /** The Cholesky factor L of the readings' own covariance, by rows. U = Σ[:, cells] L⁻ᵀ. */
    private readonly factor: Float64Array[],
  ) {}

  static of(prior: GridPrior): LowRankCovariance {
    const variance = new Float64Array(prior.mean.length).fill(prior.field.covariance.variance);
    return new LowRankCovariance(prior, variance, [], [], []);
  }

  /** A copy on which to try further readings. It shares the columns so far, which never change. */
  branch(): LowRankCovariance {
    const { prior, variance, cells, columns, factor } = this;
    return new LowRankCovariance(prior, variance.slice(), [...cells], [...columns], [...factor]);
  }

  /** For a reading at i: c = Σ[:,i] − U·U[i,:]ᵀ, q = c[i] + r², and c/√q joins U. */
  observe(cell: Cell, noiseVariance: number): void {
    const { variance } = this;
    const row = this.rowAt(cell);
    const rootQ = Math.sqrt(this.varianceFrom(row) + noiseVariance);
    const column = this.prior.column(cell);
    addColumns(column, this.columns, row, -1);
    for (let i = 0; i < column.length; i++) {
      const u = column[i] / rootQ;
      const left = variance[i] - u * u;
      column[i] = u;
      variance[i] = left > 0 ? left : 0;
    }
    const factorRow = new Float64Array(row.length + 1).fill(rootQ);
    factorRow.set(row);
    this.cells.push(cell);
    this.columns.push(column);
    this.factor.push(factorRow);
  }

  /** U[i,:], or for a cell off the map the row that it would have: L⁻¹ Σ[cells, i]. */
  rowAt(cell: Cell): Float64Array {
    const { node } = cell;
    if (node !== undefined) return Float64Array.from(this.columns, (column) => column[node]);
    return solveLower(
      this.factor,
      this.cells.map((seen) => this.prior.field.covariance.between(seen, cell)),
    );
  }

  varianceFrom(row: Float64Array): number {
    return Math.max(0, this.prior.field.covariance.variance - dot(row, row));
  }

  /** z = L⁻¹(y − μ), the standardised surprise of each reading. */
  innovations(residuals: readonly number[]): Float64Array {
    return solveLower(this.factor, residuals);
  }

  /** m = μ + Uz. */
  mean(innovations: Float64Array): Float64Array {
    const mean = this.prior.mean.slice();
    addColumns(mean, this.columns, innovations, 1);
    return mean;
  }
}
