import type { Estimate } from '#lib/field/estimate';
import { bernoulliVariance, standardThreshold } from '#lib/field/excursion';

/** A metric is left out where it has no meaning. docs/studies.md defines them. */
export interface Metrics extends MapMetrics {
  distance: number;
  time: number;
  largestGradient: number;
  steepRegions: number;
  hotspotTime: number;
  clusterExploration: number;
}

interface MapMetrics {
  rmse: number;
  meanAbsoluteError: number;
  variance: number;
  relativeError?: number;
  ibv?: number;
  classificationError?: number;
}

export function measure(
  { mean, variance }: Estimate,
  truth: Float64Array,
  threshold: number | undefined,
): MapMetrics {
  const sums = { squares: 0, errors: 0, sizes: 0, variance: 0, ibv: 0, wrong: 0 };
  for (let node = 0; node < truth.length; node++) {
    const error = Math.abs(mean[node] - truth[node]);
    sums.squares += error * error;
    sums.errors += error;
    sums.sizes += Math.abs(truth[node]);
    sums.variance += variance[node];
    if (threshold === undefined) continue;
    sums.ibv += bernoulliVariance(standardThreshold(threshold, mean[node], variance[node]));
    if (mean[node] < threshold !== truth[node] < threshold) sums.wrong++;
  }
  const count = truth.length;
  return {
    rmse: Math.sqrt(sums.squares / count),
    meanAbsoluteError: sums.errors / count,
    variance: sums.variance / count,
    ...(sums.sizes > 0 && { relativeError: sums.errors / sums.sizes }),
    ...(threshold !== undefined && { ibv: sums.ibv, classificationError: sums.wrong / count }),
  };
}
