import { Arena } from '#lib/core/numerics/arena';
import type { Matrix } from '#lib/core/numerics/matrix';

/** The largest map for which it is kept: 50 MB. */
export const MAX_DENSE_NODES = 2500;

/** UUᵀ in full, for a strategy that scores every node of a small map at every step. A reading is then a rank-one update. */
export class ExplainedCovariance {
  private readonly arena = Arena.lasting();
  readonly matrix: Matrix;
  /** How many of U's columns it takes in. */
  width = 0;

  constructor(nodes: number) {
    this.matrix = this.arena.zeros(nodes, nodes);
  }

  /** Takes columns in, or out again. */
  cover(loadings: Matrix, width: number): void {
    if (width === this.width) return;
    const changed = loadings.columnRange(Math.min(width, this.width), Math.abs(width - this.width));
    this.matrix.addProduct(changed, changed.T, Math.sign(width - this.width));
    this.width = width;
  }

  release(): void {
    this.arena.release();
  }
}
