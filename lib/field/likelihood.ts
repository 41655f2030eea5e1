import { randomPoisson } from 'd3-random';
import type { Random } from '#lib/core/numerics/random';

export const LIKELIHOOD_NAMES = ['gaussian', 'lognormal', 'poisson'] as const;

/** How readings relate to the Gaussian field x, which is the quantity itself or its logarithm. */
export interface Likelihood {
  name: (typeof LIKELIHOOD_NAMES)[number];
  /** From the quantity's unit to x, and back. */
  toField(value: number): number;
  toQuantity(x: number): number;
  /** What a model averages: a reading of x, or a count. NaN for a value that cannot be one. */
  toDatum(value: number): number;
  /** The mean and standard deviation of the quantity, from those of x. */
  moments(mean: number, variance: number): { mean: number; sd: number };
  /** Those of a new reading. */
  readingMoments(mean: number, variance: number, noise: number): { mean: number; sd: number };
  simulate(x: number, noise: number, random: Random): number;
}

export const GAUSSIAN: Likelihood = {
  name: 'gaussian',
  toField: (value) => value,
  toQuantity: (x) => x,
  toDatum: (value) => value,
  moments: (mean, variance) => ({ mean, sd: Math.sqrt(variance) }),
  readingMoments: (mean, variance, noise) => ({ mean, sd: Math.sqrt(variance + noise * noise) }),
  simulate: (x, noise, { normal }) => x + noise * normal(),
};

/** The largest exponent used, which keeps moments finite however wide the prior. */
const MAX_EXPONENT = 300;

/** Values below `floor` count as `floor`. */
export function lognormal(floor: number): Likelihood {
  const toField = (value: number): number => Math.log(Math.max(value, floor));
  const toQuantity = (x: number): number => Math.exp(Math.min(x, MAX_EXPONENT));
  const moments: Likelihood['moments'] = (m, variance) => {
    const mean = toQuantity(m + variance / 2);
    return { mean, sd: mean * Math.sqrt(Math.expm1(Math.min(variance, MAX_EXPONENT))) };
  };
  return {
    name: 'lognormal',
    toField,
    toQuantity,
    toDatum: toField,
    moments,
    readingMoments: (m, variance, noise) => moments(m, variance + noise * noise),
    simulate: (x, noise, { normal }) => toQuantity(x + noise * normal()),
  };
}

/** Counts with mean eˣ. */
export function poisson(floor: number): Likelihood {
  const logarithmic = lognormal(floor);
  return {
    ...logarithmic,
    name: 'poisson',
    toDatum: (count) => (count >= 0 ? count : NaN),
    readingMoments(m, variance) {
      const { mean, sd } = logarithmic.moments(m, variance);
      return { mean, sd: Math.sqrt(sd * sd + mean) };
    },
    simulate: (x, _, { uniform }) => randomPoisson.source(uniform)(logarithmic.toQuantity(x))(),
  };
}
