import type { Estimate } from '#lib/field/estimate';
import { bernoulliVariance, standardThreshold } from '#lib/field/excursion';

/** A metric is left out where it has no meaning. */
export interface Metrics {
  distance: number;
  rmse: number;
  /** The mean over nodes. */
  variance: number;
  /** Σ|m − x| / Σ|x|. */
  relativeError?: number;
  ibv?: number;
  /** The share of nodes whose mean is on the wrong side of the threshold. */
  classificationError?: number;
}

export function measure(
  map: Estimate,
  truth: Float64Array,
  threshold: number | undefined,
  distance: number,
): Metrics {
  const { mean, variance } = map;
  const total = (term: (node: number) => number): number =>
    truth.reduce((sum, _, node) => sum + term(node), 0);
  const metrics: Metrics = {
    distance,
    rmse: Math.sqrt(total((node) => (mean[node] - truth[node]) ** 2) / truth.length),
    variance: total((node) => variance[node]) / truth.length,
  };
  const magnitude = total((node) => Math.abs(truth[node]));
  if (magnitude > 0) metrics.relativeError = total((node) => Math.abs(mean[node] - truth[node])) / magnitude;
  if (threshold !== undefined) {
    metrics.ibv = total((node) =>
      bernoulliVariance(standardThreshold(threshold, mean[node], variance[node])),
    );
    metrics.classificationError =
      total((node) => Number(mean[node] < threshold !== truth[node] < threshold)) / truth.length;
  }
  return metrics;
}

/** The mean of each metric over runs, and its standard error when there are several. */
export function summarise(runs: readonly Metrics[]): { mean: Metrics; standardError: Metrics | undefined } {
  const [mean, standardError] = [{ ...runs[0] }, { ...runs[0] }];
  for (const key of Object.keys(mean) as (keyof Metrics)[]) {
    const values = runs.map((run) => run[key] ?? 0);
    const average = values.reduce((a, b) => a + b) / runs.length;
    const squares = values.reduce((sum, value) => sum + (value - average) ** 2, 0);
    mean[key] = average;
    standardError[key] = Math.sqrt(squares / (runs.length - 1) / runs.length);
  }
  return { mean, standardError: runs.length > 1 ? standardError : undefined };
}
