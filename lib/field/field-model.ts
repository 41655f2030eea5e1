import type { Position } from '#lib/core/geo/point';
import type { BeliefState } from './belief-state.js';
import type { Comparison } from './compare-sensors.js';
import type { Criterion } from './criteria.js';
import type { Estimate, JointEstimate } from './estimate.js';
import type { Field } from './field.js';
import type { Grounds } from './goal-watch.js';
import type { Place, Reading } from './place.js';
import type { Skill } from './skill.js';

export type { Reading };

/** The places at which a vehicle would take one reading each, in the order that it would pass them. */
export type Design = readonly Position[];

/** All that a model has learnt, as plain data. */
export interface ModelState {
  latest: number | undefined;
  /** When each platform first reported. */
  firstTimes: [platform: string, time: number][];
  probes: Reading[];
  belief: BeliefState;
}

/** How the platforms' sensors read against the reference's. */
export interface Sensors {
  reference: string;
  comparisons: ReadonlyMap<string, Comparison>;
}

/**
 * What every model offers. Answers are on the likelihood's Gaussian scale. A time left out is `now`, and plans are
 * never scored at an earlier one. `pending` readings are planned but not yet taken, by any vehicle.
 */
export interface FieldModel {
  /** The time of the latest reading. */
  readonly now: number;
  /** Readings may come in any order: the result is the same. */
  assimilate(readings: readonly Reading[]): void;
  /** Goes on with the same readings, and other parameters of `auto`. */
  retune(field: Field): void;
  /** At every node of the lattice. */
  map(time?: number): Estimate;
  priorMap(time?: number): Estimate;
  predict(places: readonly Place[], time?: number): Estimate;
  /**
   * The worth of each design. Larger is better. With `eibv` and `ivr` it is that of the design and `pending`
   * together, and work on a shared prefix is done once, within a call and from one call to the next.
   */
  score(criterion: Criterion, designs: readonly Design[], pending: Design, time?: number): number[];
  /** The score of a single reading at each of `nodes`, or else at every node. */
  scoreNodes(criterion: Criterion, pending: Design, time?: number, nodes?: readonly number[]): Float64Array;
  joint(positions: readonly Position[], pending: Design, time?: number): JointEstimate;
  /** How well it has lately predicted readings that it had not seen. */
  check(): Skill;
  /** How many readings it has, and how much of the map lies near them. */
  extent(): Omit<Grounds, 'isOverconfident'>;
  /** Only a fused model compares them. */
  sensors(): Sensors;
  save(): ModelState;
  /** Frees its matrices, which the garbage collector is slow to do. A later question builds them again. */
  release(): void;
}
