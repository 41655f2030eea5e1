import { normalCdf } from '#lib/core/numerics/normal-cdf';

/** a = (t − m)/√S: how many standard deviations the threshold lies above the mean. */
export function standardThreshold(threshold: number, mean: number, variance: number): number {
  return (threshold - mean) / Math.sqrt(Math.max(variance, Number.MIN_VALUE));
}

/** The probability that the field is below the threshold. */
export function excursionProbability(threshold: number, mean: number, variance: number): number {
  return normalCdf(standardThreshold(threshold, mean, variance));
}

/** BV = p(1 − p), with p = Φ(a). */
export function bernoulliVariance(a: number): number {
  const p = normalCdf(-Math.abs(a));
  return p * (1 - p);
}
