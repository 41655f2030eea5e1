import type { Advection } from './advection/advection.js';
import type { Aim } from './aim.js';
import type { Auto } from './auto/auto.js';
import type { Covariance } from './covariance.js';
import type { SpdeWeights } from './gmrf/spline-fields.js';
import type { Likelihood } from './likelihood.js';
import type { Place, Reading, Surface } from './place.js';

export type ModelChoice =
  { kind: 'grid' } | { kind: 'points' } | { kind: 'gmrf'; spde: SpdeWeights | undefined } | Advection;

/** What is believed about a quantity before any reading. Values are on the likelihood's Gaussian scale. */
export interface Field extends Aim {
  name: string;
  unit: string | undefined;
  model: ModelChoice;
  /** The most readings, or passes through cells, that are kept apart. Past it, neighbours are merged. */
  maxPoints: number;
  likelihood: Likelihood;
  prior: Surface;
  /** The prior in the quantity's unit, if it is a plain number. */
  constantPrior: number | undefined;
  /** The readings that the prior was made from. Every new model starts with them. */
  known?: readonly Reading[];
  /** Whether the prior depends on time. */
  isPriorTimed: boolean;
  /** Whether an unknown constant is added to the prior. */
  isPriorEstimated: boolean;
  /** The time of a model with no readings: the first time step of its files, or else 0. */
  startTime: number;
  covariance: Covariance;
  /** The standard deviation of one pass through a cell, or with `points` of one reading. */
  noise: number;
  /** Where the noise varies, its ratio to `noise`. */
  relativeNoise?: Surface;
  /** If the covariance tunes itself. */
  auto?: Auto;
  /** The platform whose sensor the others are compared with. Default: the first to report. */
  reference: string | undefined;
  /** Readings at other depths are stored but not assimilated. */
  acceptedDepths: { min: number; max: number };
}

/** The least noise variance, relative to the field's, which keeps repeated exact readings solvable. */
const JITTER = 1e-8;

export function noiseAt({ noise, relativeNoise }: Field, place: Place): number {
  return noise * (relativeNoise?.(place) ?? 1);
}

/** The covariance by whose ranges readings are neighbours. */
export function mergingOf({ auto, covariance }: Field): Covariance {
  return auto?.merging ?? covariance;
}

/** That of a reading where the field is about x. For a count it is the Laplace approximation's e⁻ˣ. */
export function noiseVarianceAt(field: Field, place: Place, x: number): number {
  const { likelihood, covariance } = field;
  const variance = likelihood.name === 'poisson' ? likelihood.toQuantity(-x) : noiseAt(field, place) ** 2;
  return Math.max(variance, JITTER * covariance.variance);
}

export function variesInTime({ model, covariance, isPriorTimed }: Field): boolean {
  return model.kind === 'advection' || covariance.timeDecay > 0 || isPriorTimed;
}

/**
 * Whether readings and predictions stay where they are, and are not moved to their cell's centre. With `auto` on a grid
 * the slope across a cell would else be learnt as noise. So that noise does not cover a prediction that is moved.
 */
export function keepsPlaces({ model, auto }: Field): boolean {
  return model.kind === 'points' || (model.kind === 'grid' && auto !== undefined);
}
