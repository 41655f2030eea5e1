// What a map is for, and how far it is expected to be from that.
import { normalCdf } from '#lib/core/numerics/normal-cdf';
import type { Estimate } from './estimate.js';
import { bernoulliVariance, excursionProbability, standardThreshold } from './excursion.js';

export interface Aim {
  /** The value that defines the front, on the scale of the means. */
  readonly threshold: number | undefined;
  /** In place of that: the share of the map that lies below it. */
  readonly quantile?: number;
  /** How much each node matters. Default: 1. */
  readonly weights?: Float64Array;
}

/** Means over the map, by its weights. Those that need a threshold are left out without one. */
export interface ExpectedError {
  expectedRmse: number;
  /** Of min(p, 1 − p), for the probability p of lying below the threshold. */
  expectedClassificationError?: number;
  /** Of p(1 − p). */
  bernoulliVariance?: number;
}

const HALVINGS = 32;
/** Standard deviations beyond which a node is surely on one side. */
const SURE = 6;

export function aimOf({ threshold, quantile, weights }: Aim): Aim & { hasThreshold: boolean } {
  return { threshold, quantile, weights, hasThreshold: (threshold ?? quantile) !== undefined };
}

/** A quantile's threshold is the value that its share of the map is expected to lie below, so it moves as the map is learnt. */
export function thresholdOf({ threshold, quantile }: Aim, { mean, variance }: Estimate): number | undefined {
  if (quantile === undefined) return threshold;
  const reach = variance.map((value) => SURE * Math.sqrt(value));
  let low = mean.reduce((least, value, node) => Math.min(least, value - reach[node]), Infinity);
  let high = mean.reduce((most, value, node) => Math.max(most, value + reach[node]), -Infinity);
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    let below = 0;
    for (let node = 0; node < mean.length; node++) {
      const gap = middle - mean[node];
      below +=
        Math.abs(gap) >= reach[node]
          ? Number(gap > 0)
          : excursionProbability(middle, mean[node], variance[node]);
    }
    if (below < quantile * mean.length) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

export function expectedError(
  { mean, variance }: Estimate,
  threshold: number | undefined,
  weights: ArrayLike<number> | undefined,
): ExpectedError {
  const sums = { weight: 0, variance: 0, wrong: 0, bernoulli: 0 };
  for (let node = 0; node < mean.length; node++) {
    const weight = weights?.[node] ?? 1;
    sums.weight += weight;
    sums.variance += weight * variance[node];
    if (threshold === undefined || weight === 0) continue;
    const a = standardThreshold(threshold, mean[node], variance[node]);
    sums.wrong += weight * normalCdf(-Math.abs(a));
    sums.bernoulli += weight * bernoulliVariance(a);
  }
  return {
    expectedRmse: Math.sqrt(sums.variance / sums.weight),
    ...(threshold !== undefined && {
      expectedClassificationError: sums.wrong / sums.weight,
      bernoulliVariance: sums.bernoulli / sums.weight,
    }),
  };
}
