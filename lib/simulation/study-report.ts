import type { Chart } from '#lib/planning/chart';
import type { Metrics } from './metrics.js';
import type { Run } from './replicate.js';
import type { StudyResult } from './study.js';
import { studyMaps } from './study-maps.js';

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
/** Okabe and Ito's colours, which stay distinct with colour blindness. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

const figure = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));
const escape = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function caption({ campaign, field, replicates, seed }: StudyResult): string {
  return `${campaign}: ${field}, ${replicates > 1 ? `mean ± standard error of ${replicates} replicates` : '1 replicate'}, seed ${seed}`;
}

function measured({ strategies }: StudyResult): typeof METRICS {
  return METRICS.filter(([key]) => Object.values(strategies)[0].final[key] !== undefined);
}

const withError = (value = 0, error?: number): string =>
  figure(value) + (error === undefined ? '' : ` ± ${figure(error, 2)}`);

/** The overview: the first few metrics, and the paired difference in the first. */
function rows(result: StudyResult): string[][] {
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

function metricRows({ strategies, baseline }: StudyResult, key: keyof Metrics): string[][] {
  const body = Object.entries(strategies).map(
    ([label, { final, standardError, percentiles, difference }]) => [
      label,
      withError(final[key], standardError?.[key]),
      Object.values(percentiles)
        .map((metrics) => figure(metrics[key] ?? 0))
        .join(' / '),
      difference ? withError(difference.mean[key], difference.standardError?.[key]) : '-',
    ],
  );
  return [['Strategy', 'Mean', '5% / 50% / 95%', `Less ${baseline}'s`], ...body];
}

function htmlTable(table: readonly string[][]): string {
  const lines = table.map((row, k) => {
    const cells = row.map((cell) => (k === 0 ? `<th>${escape(cell)}</th>` : `<td>${escape(cell)}</td>`));
    return `<tr${k === 0 ? '' : ` style="--key:${COLOURS[(k - 1) % COLOURS.length]}"`}>${cells.join('')}</tr>`;
  });
  return `<table>${lines.join('\n')}</table>`;
}

export function studyTable(result: StudyResult): string {
  const table = rows(result);
  const widths = table[0].map((_, k) => Math.max(...table.map((row) => row[k].length)));
  const lines = table.map((row) =>
    row
      .map((cell, k) => cell.padEnd(widths[k]))
      .join('   ')
      .trimEnd(),
  );
  return [caption(result), '', ...lines].join('\n');
}

/** One self-contained page. */
export function studyPage(
  result: StudyResult,
  chart: Chart,
  replicates: readonly Record<string, Run>[],
): string {
  const maps = Object.keys(result.strategies).map(
    (label) =>
      `<h2>${escape(label)}</h2><section>${studyMaps(
        chart,
        replicates.map((runs) => runs[label]),
      )}</section>`,
  );
  const metrics = measured(result).map(
    ([key, title]) => `<section>${plot(result, key, title)}${htmlTable(metricRows(result, key))}</section>`,
  );
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Study of ${escape(result.campaign)}</title>
<style>
body { font: 15px system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; color: #1c2733 }
th, td { text-align: left; padding: .3rem 1.4rem .3rem 0 } td:first-child::before { content: '━ '; color: var(--key) }
section { display: flex; flex-wrap: wrap; align-items: center; gap: 1rem } section > svg { width: 28rem; font-size: 12px }
figure { flex: 1; margin: 0; min-width: 15rem; font-size: 13px } figure svg { width: 100%; max-height: 22rem }
</style>
<h1>Study of ${escape(result.campaign)}</h1><p>${escape(caption(result))}</p>
${htmlTable(rows(result))}
${maps.join('\n')}
<h2>Metrics by distance</h2>
${metrics.join('\n')}
</html>
`;
}

function plot({ strategies }: StudyResult, key: keyof Metrics, title: string): string {
  const curves = Object.values(strategies).map(({ curve }) => curve);
  const [maxX, maxY] = (['distance', key] as const).map(
    (axis) => Math.max(...curves.flat().map((stage) => stage[axis] ?? 0)) || 1,
  );
  const x = (value: number): string => (60 + (390 * value) / maxX).toFixed(1);
  const y = (value: number): string => (250 - (215 * value) / maxY).toFixed(1);
  const ticks = [0, 0.25, 0.5, 0.75, 1].map(
    (share) =>
      `<path d="M60 ${y(share * maxY)}H450" stroke="#dde3e9"/>` +
      `<text x="54" y="${y(share * maxY)}" dy="4" text-anchor="end">${figure(share * maxY)}</text>` +
      `<text x="${x(share * maxX)}" y="268" text-anchor="middle">${figure((share * maxX) / 1000, 2)} km</text>`,
  );
  const lines = curves.map((curve, k) => {
    const points = curve.map((stage) => `${x(stage.distance)},${y(stage[key] ?? 0)}`).join(' ');
    return `<polyline points="${points}" fill="none" stroke-width="2" stroke="${COLOURS[k % COLOURS.length]}"/>`;
  });
  return `<svg viewBox="0 0 480 280" role="img" aria-label="${title} by distance"><text x="60" y="18" font-weight="600">${title}</text>${ticks.join('')}${lines.join('')}</svg>`;
}
