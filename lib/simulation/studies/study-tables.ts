import { rounded } from '#lib/core/numerics/scalar';
import type { Metrics } from './metrics.js';
import type { StudyResult } from './study.js';

const METRICS: [keyof Metrics, string][] = [
  ['ibv', 'IBV'],
  ['rmse', 'RMSE'],
  ['classificationError', 'Misclassified'],
  ['relativeError', 'Relative error'],
  ['meanAbsoluteError', 'Mean absolute error'],
  ['variance', 'Variance'],
  ['largestGradient', 'Largest gradient'],
  ['steepRegions', 'Steep regions'],
  ['hotspotTime', 'Time in hotspots'],
  ['clusterExploration', 'Cluster exploration'],
];
export function studyCaption({ campaign, field, replicates, seed }: StudyResult): string {
  return `${campaign}: ${field}, ${replicates > 1 ? `mean ± standard error of ${replicates} replicates` : '1 replicate'}, seed ${seed}`;
}

export function measured({ strategies }: StudyResult): typeof METRICS {
  return METRICS.filter(([key]) => Object.values(strategies)[0].final[key] !== undefined);
}

const withError = (value = 0, error?: number): string =>
  rounded(value) + (error === undefined ? '' : ` ± ${rounded(error, 2)}`);

/** The overview: the first few metrics, and the paired difference in the first. */
export function overviewRows(result: StudyResult): string[][] {
  const metrics = measured(result).slice(0, 4);
  const [[lead, leadTitle]] = metrics;
  const hasIbv = lead === 'ibv';
  const body = Object.entries(result.strategies).map(
    ([label, { final, standardError, curve, difference }]) => [
      label,
      `${final.distance.toFixed(0)} m`,
      ...(hasIbv ? [curve[0].ibv ? ((final.ibv ?? 0) / curve[0].ibv).toFixed(2) : '-'] : []),
      ...metrics.map(([key]) => withError(final[key], standardError?.[key])),
      difference ? withError(difference.mean[lead], difference.standardError?.[lead]) : '-',
    ],
  );
  const titles = metrics.map(([, title]) => title);
  return [
    [
      'Strategy',
      'Distance',
      ...(hasIbv ? ['IBV left'] : []),
      ...titles,
      `${leadTitle} less ${result.baseline}'s`,
    ],
    ...body,
  ];
}

export function metricRows({ strategies, baseline }: StudyResult, key: keyof Metrics): string[][] {
  const body = Object.entries(strategies).map(
    ([label, { final, standardError, percentiles, difference }]) => [
      label,
      withError(final[key], standardError?.[key]),
      Object.values(percentiles)
        .map((metrics) => rounded(metrics[key] ?? 0))
        .join(' / '),
      difference ? withError(difference.mean[key], difference.standardError?.[key]) : '-',
    ],
  );
  return [['Strategy', 'Mean', '5% / 50% / 95%', `Less ${baseline}'s`], ...body];
}
