import { distance } from '#lib/core/geo/point';
import type { Field } from '../field.js';
import { toEvidence } from '../kriging/condition.js';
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

/** γᵢⱼ = ½(τᵢ² + τⱼ²) + σ²(½(sᵢ² + sⱼ²) − sᵢsⱼρᵢⱼ), for noise τ² and relative sd s. */
function semivarianceOf(field: Field, sites: readonly Site[]): (i: number, j: number) => number {
  const { covariance } = field;
  const noise = sites.map((site) => toEvidence(field, site).noiseVariance);
  const s = sites.map((site) => covariance.relativeSd?.(site) ?? 1);
  return (i, j) => {
    const [a, b] = [sites[i], sites[j]];
    const rho = covariance.correlation(
      distance(a, b),
      Math.abs(a.depth - b.depth),
      Math.abs(a.time - b.time),
    );
    return (
      (noise[i] + noise[j]) / 2 + covariance.variance * ((s[i] ** 2 + s[j] ** 2) / 2 - s[i] * s[j] * rho)
    );
  };
}
