import { Arena } from '#lib/core/numerics/arena';
import type { Matrix } from '#lib/core/numerics/matrix';
import { addSquares } from '#lib/core/numerics/vector';
import type { Spot } from '../belief.js';
import { evenLength } from './map-gain.js';

/** S between two spots that are not nodes. */
export type OffMap = (a: Spot, b: Spot) => number;

interface Step {
  spot: Spot;
  /** cⱼ[spot]/qⱼ for each earlier step j. */
  regression: number[];
  q: number;
}

/**
 * Readings imagined one after another. Step k has cₖ = S[:, spot] − Σⱼ cⱼ·cⱼ[spot]/qⱼ and qₖ = cₖ[spot] + r², and
 * removes cₖ²/qₖ of each node's variance. Another path with the same beginning keeps those steps.
 */
export class PathStack {
  private readonly steps: Step[] = [];
  private readonly arena = Arena.lasting();
  private readonly columns: Matrix;
  /** Column k is the variance that the first k steps remove. */
  private readonly removals: Matrix;
  private readonly weights: Matrix;

  constructor(
    nodes: number,
    readonly capacity: number,
  ) {
    this.columns = this.arena.blank(nodes, capacity);
    this.weights = this.arena.blank(capacity);
    this.removals = this.arena.blank(evenLength(nodes), capacity + 1);
    this.removals.column(0).scale(0);
    this.removals.rowRange(nodes, nodes % 2).scale(0);
  }

  get spots(): Spot[] {
    return this.steps.map(({ spot }) => spot);
  }

  removedBy(steps: number): Matrix {
    return this.removals.column(steps);
  }

  /** Makes `spot` step number `k`, in place of that step and those after it. `covariance` is S[:, spot]. */
  put(k: number, spot: Spot, covariance: Matrix, noiseVariance: number, offMap: OffMap): void {
    const { steps, columns, weights } = this;
    const { node } = spot;
    steps.length = k;
    const shared: number[] = [];
    let variance = node === undefined ? offMap(spot, spot) : covariance.get(node);
    const regression = steps.map((step, j) => {
      if (node === undefined) {
        const prior = step.spot.node === undefined ? offMap(spot, step.spot) : covariance.get(step.spot.node);
        shared[j] = step.regression.reduce((rest, weight, i) => rest - weight * shared[i], prior);
      } else shared[j] = columns.get(node, j);
      const weight = shared[j] / step.q;
      variance -= weight * shared[j];
      weights.set(j, 0, weight);
      return weight;
    });
    const q = Math.max(0, variance) + noiseVariance;
    const column = columns
      .column(k)
      .assign(covariance)
      .addProduct(columns.columnRange(0, k), weights.rowRange(0, k), -1);
    addSquares(this.removedBy(k + 1), this.removedBy(k), column, 1 / q);
    steps.push({ spot, regression, q });
  }

  release(): void {
    this.arena.release();
  }
}
