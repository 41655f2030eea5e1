import type { Position } from '#lib/core/geo/point';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { BeliefState } from './belief-state.js';
import type { Estimate } from './estimate.js';
import type { Reading } from './field-model.js';
import type { Site } from './kriging/site.js';
import type { Moment } from './place.js';
import type { Biases } from './sensor-bias.js';

/** Where a model puts a position: in its cell, or just where it is. `node` is its index if the map holds it. */
export interface Spot extends Position {
  key: string | number;
  node: number | undefined;
}

/** The distribution of a field at one time, until the next reading. It is all that criteria need of a model. */
export interface Posterior {
  /** Shared, so not to be changed. */
  map(): Estimate;
  predict(spots: readonly Spot[]): Estimate;
  /** The mean alone, which is cheaper. */
  mean(positions: readonly Position[]): Float64Array;
  /** Writes the covariance among the spots. */
  among(spots: readonly Spot[], out: Matrix): void;
  /** Writes the covariance of every node with each spot, a column for each. */
  toNodes(spots: readonly Spot[], out: Matrix): void;
}

/** What each kind of model implements. */
export interface Belief {
  /** Their values are the likelihood's data. Returns those that are near enough to the map to be used. */
  add(readings: readonly Reading[]): readonly Reading[];
  locate(position: Position): Spot;
  /** The readings so far, as it has averaged them. */
  sites(): Site[];
  /** Takes these biases off the readings, past and future, in place of any given before. */
  correct(biases: Biases): void;
  priorVariance(): Float64Array;
  map(time: number): Estimate;
  predict(moments: readonly Moment[]): Estimate;
  /** Each from readings taken well before it. */
  predictUnseen(moments: readonly Moment[]): Estimate;
  posterior(time: number): Posterior;
  save(): BeliefState;
  /** Into one that has no readings. */
  restore(state: BeliefState): void;
  release(): void;
}
