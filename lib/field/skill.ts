import { Z90 } from '#lib/core/numerics/normal-cdf';

/** A reading less its prediction, and the variance that the model gave that difference. */
export interface Miss {
  error: number;
  variance: number;
}

/** How well a model predicts readings that it has not seen, on the likelihood's Gaussian scale. */
export interface Skill {
  count: number;
  rmse: number;
  /** The share of readings inside their 90% interval. */
  coverage: number;
  /** The mean negative log predictive density. Smaller is better. */
  logScore: number;
}

export function skillOf(misses: readonly Miss[]): Skill {
  const mean = (term: (miss: Miss) => number): number =>
    misses.reduce((sum, miss) => sum + term(miss), 0) / (misses.length || 1);
  return {
    count: misses.length,
    rmse: Math.sqrt(mean(({ error }) => error * error)),
    coverage: mean(({ error, variance }) => Number(error * error <= Z90 ** 2 * variance)),
    logScore: mean(
      ({ error, variance }) => (Math.log(2 * Math.PI * variance) + (error * error) / variance) / 2,
    ),
  };
}

/** Neighbouring readings miss together, so a sound model's coverage wanders well below 90%. */
const LEAST_COVERAGE = 0.7;
const FEWEST_READINGS = 20;

export function verdictOn({ count, coverage }: Skill): 'unknown' | 'sound' | 'overconfident' {
  if (count < FEWEST_READINGS) return 'unknown';
  return coverage < LEAST_COVERAGE ? 'overconfident' : 'sound';
}
