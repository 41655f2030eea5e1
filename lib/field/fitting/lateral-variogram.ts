import { distance } from '#lib/core/geo/point';
import { withScratch } from '#lib/core/numerics/arena';
import type { Field } from '../field.js';
import { toEvidence } from '../kriging/condition.js';
import { KernelCovariance } from '../kriging/kernel-covariance.js';
import type { Site } from '../kriging/site.js';

const BINS = 14;
const FEWEST_PAIRS = 5;

export interface VariogramBin {
  /** The mean horizontal distance of its pairs. */
  lag: number;
  pairs: number;
  /** γ̂ = ½ mean (zᵢ − zⱼ)², of the residuals from the prior. */
  observed: number;
  /** What each model expects of the same pairs, whatever their lags in depth and time. */
  before: number;
  after: number;
}

/** The variogram out to half the sites' extent, for judging a fit by eye. */
export function lateralVariogram(sites: readonly Site[], before: Field, after: Field): VariogramBin[] {
  const residuals = sites.map((site) => toEvidence(before, site).residual);
  const [expectedBefore, expectedAfter] = [before, after].map((field) => semivarianceOf(field, sites));
  const reach = sites.reduce((most, a) => Math.max(most, ...sites.map((b) => distance(a, b))), 0) / 2;
  const bins = Array.from({ length: BINS }, () => ({ lag: 0, pairs: 0, observed: 0, before: 0, after: 0 }));
  sites.forEach((a, i) => {
    for (let j = 0; j < i; j++) {
      const lag = distance(a, sites[j]);
      const bin = bins.at(reach > 0 ? Math.floor((BINS * lag) / reach) : 0);
      if (!bin) continue;
      bin.pairs++;
      bin.lag += lag;
      bin.observed += (residuals[i] - residuals[j]) ** 2 / 2;
      bin.before += expectedBefore(i, j);
      bin.after += expectedAfter(i, j);
    }
  });
  return bins
    .filter(({ pairs }) => pairs >= FEWEST_PAIRS)
    .map(({ pairs, ...sums }) => ({
      pairs,
      lag: sums.lag / pairs,
      observed: sums.observed / pairs,
      before: sums.before / pairs,
      after: sums.after / pairs,
    }));
}

/** γᵢⱼ = ½(τᵢ² + τⱼ² + Σᵢᵢ + Σⱼⱼ) − Σᵢⱼ, for noise τ². */
function semivarianceOf(field: Field, sites: readonly Site[]): (i: number, j: number) => number {
  const { length } = sites;
  const sigma = withScratch((scratch) => {
    const entries = scratch.blank(length, length);
    new KernelCovariance(field.covariance).between(sites, sites, entries);
    return entries.data.slice();
  });
  const total = sites.map((site, k) => toEvidence(field, site).noiseVariance + sigma[k * length + k]);
  return (i, j) => (total[i] + total[j]) / 2 - sigma[i * length + j];
}
