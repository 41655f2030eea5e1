import { type Aim, expectedError, thresholdOf } from '#lib/field/aim';
import type { Estimate } from '#lib/field/estimate';

/** A metric is left out where it has no meaning. docs/studies.md defines them. */
export interface Metrics extends MapMetrics {
  distance: number;
  time: number;
  largestGradient: number;
  steepRegions: number;
  hotspotTime: number;
  clusterExploration: number;
}

export interface MapMetrics {
  rmse: number;
  expectedRmse: number;
  meanAbsoluteError: number;
  variance: number;
  relativeError?: number;
  ibv?: number;
  classificationError?: number;
  expectedClassificationError?: number;
}

/** Each node counts by its weight. With a quantile, the map and the truth each have their own threshold. */
export function measure(map: Estimate, truth: Float64Array, aim: Aim): MapMetrics {
  const threshold = thresholdOf(aim, map);
  const trueThreshold = thresholdOf(aim, { mean: truth, variance: new Float64Array(truth.length) });
  const sums = { weight: 0, squares: 0, errors: 0, sizes: 0, wrong: 0 };
  for (let node = 0; node < truth.length; node++) {
    const weight = aim.weights?.[node] ?? 1;
    const error = Math.abs(map.mean[node] - truth[node]);
    sums.weight += weight;
    sums.squares += weight * error * error;
    sums.errors += weight * error;
    sums.sizes += weight * Math.abs(truth[node]);
    if (map.mean[node] < (threshold ?? NaN) !== truth[node] < (trueThreshold ?? NaN)) sums.wrong += weight;
  }
  const { bernoulliVariance, ...expected } = expectedError(map, threshold, aim.weights);
  return {
    rmse: Math.sqrt(sums.squares / sums.weight),
    meanAbsoluteError: sums.errors / sums.weight,
    variance: expected.expectedRmse ** 2,
    ...(sums.sizes > 0 && { relativeError: sums.errors / sums.sizes }),
    ...(bernoulliVariance !== undefined && {
      ibv: bernoulliVariance * sums.weight,
      classificationError: sums.wrong / sums.weight,
    }),
    ...expected,
  };
}
