import type { Position } from '#lib/geo/point';
import type { Criterion } from './criteria.js';
import type { Estimate } from './estimate.js';

export interface Reading extends Position {
  platform: string;
  time: number;
  value: number;
}

/** The places at which a vehicle would take one reading each. */
export type Design = readonly Position[];

export interface FieldModel {
  /** Readings may come in any order: the result is the same. */
  assimilate(readings: readonly Reading[]): void;
  /** At every node of the lattice. */
  map(): Estimate;
  predict(positions: readonly Position[]): Estimate;
  /** The gain from each design together with the readings still `pending`. Larger is better. */
  score(criterion: Criterion, designs: readonly Design[], pending: Design): number[];
}
