import { rounded } from '#lib/core/numerics/scalar';
import { describeTarget } from '#lib/field/goal-watch';
import type { GoalTime } from './goal-times.js';
import type { Metrics } from './metrics.js';
import type { StudyResult } from './study.js';

const METRICS: [keyof Metrics, string][] = [
  ['ibv', 'IBV'],
  ['rmse', 'RMSE'],
  ['classificationError', 'Misclassified'],
  ['relativeError', 'Relative error'],
  ['expectedClassificationError', 'Expected misclassified'],
  ['expectedRmse', 'Expected RMSE'],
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
  const metrics = measured(result)
    .filter(([key]) => !key.startsWith('expected'))
    .slice(0, 4);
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

const perCent = (share: number): string => `${rounded(100 * share)}%`;

/** Further tables, each with its caption: the other fields that were steered by, and the time to the goal. */
export function furtherTables({ strategies, goal }: StudyResult): { caption: string; rows: string[][] }[] {
  const entries = Object.entries(strategies);
  const tables = Object.entries(entries[0][1].fields ?? {}).map(([name, first]) => {
    const metrics = METRICS.filter(([key]) => key in first).slice(0, 3);
    const rows = entries.map(([label, { fields }]) => {
      const final: Partial<Metrics> = fields?.[name] ?? {};
      return [label, ...metrics.map(([key]) => withError(final[key]))];
    });
    return {
      caption: `${name}, from the same flights`,
      rows: [['Strategy', ...metrics.map(([, title]) => title)], ...rows],
    };
  });
  if (!goal) return tables;
  const when = ({ share = 0, distance, time = 0 }: Partial<GoalTime> = {}): string[] => [
    distance === undefined
      ? 'Not within the budget'
      : `${(time / 60).toFixed(0)} min, ${distance.toFixed(0)} m`,
    perCent(share),
  ];
  const rows = entries.map(([label, { goal: result }]) => [
    label,
    ...when(result?.met),
    ...when(result?.declared),
    result?.declared.right === undefined ? '-' : perCent(result.declared.right),
  ]);
  const headings = [
    'Strategy',
    'Truly met after',
    'Of replicates',
    'Declared after',
    'Of replicates',
    'Rightly',
  ];
  return [
    ...tables,
    { caption: `The goal, ${describeTarget(goal)}, by the median replicate`, rows: [headings, ...rows] },
  ];
}
