import type { Matrix } from '#lib/core/numerics/matrix';
import type { Moment } from '../place.js';

/** Σ, by whatever means a model has of computing its entries. */
export interface PriorCovariance {
  varianceAt(moment: Moment): number;
  between(rows: readonly Moment[], columns: readonly Moment[], out: Matrix): void;
}

/** Σ, with a lattice to map it on. */
export interface LatticeCovariance extends PriorCovariance {
  nodeVariance(): Float64Array;
  /** Writes the covariance of every node at `time` with each moment, a column for each. */
  toNodes(moments: readonly Moment[], time: number, out: Matrix): void;
  /** Whether a reading here can move the map. */
  informsMap(moment: Moment): boolean;
}
