import * as Plot from '@observablehq/plot';
import { type Figure, platformColours } from '#lib/results/figures/figure';
import type { Chart } from '#lib/planning/chart';
import { figures, html, table } from '#lib/results/report/markup';
import { page } from '#lib/results/report/page';
import type { Metrics } from './metrics.js';
import type { Run } from './replicate.js';
import type { StudyResult } from './study.js';
import { studyMaps } from './study-maps.js';
import { furtherTables, measured, metricRows, overviewRows, studyCaption } from './study-tables.js';

export function studyPage(
  result: StudyResult,
  chart: Chart,
  replicates: readonly Record<string, Run>[],
): string {
  const title = `Study of ${result.campaign}`;
  const [headings, ...rows] = overviewRows(result);
  const maps = Object.keys(result.strategies).map((label) => [
    html`<h2>${label}</h2>`,
    studyMaps(
      chart,
      replicates.map((runs) => runs[label]),
    ),
  ]);
  const metrics = measured(result).map(([key, name]) => {
    const [columns, ...values] = metricRows(result, key);
    return [figures([byDistance(result, key, name)]), table(columns, values)];
  });
  return page(title, [
    html`<h1>${title}</h1>`,
    html`<p class="note">${studyCaption(result)}</p>`,
    table(headings, rows),
    furtherTables(result).map(({ caption, rows: [titles, ...body] }) => [
      html`<h2>${caption}</h2>`,
      table(titles, body),
    ]),
    maps,
    html`<h2>Metrics by distance</h2>`,
    metrics,
  ]);
}

function byDistance({ strategies }: StudyResult, key: keyof Metrics, name: string): Figure {
  const stages = Object.entries(strategies).flatMap(([strategy, { curve }]) =>
    curve.map((stage) => ({ strategy, km: stage.distance / 1000, value: stage[key] })),
  );
  return {
    title: `${name} by distance`,
    plot: {
      x: { label: 'Distance (km)' },
      y: { label: name, zero: true, grid: true },
      color: platformColours(Object.keys(strategies)),
      marks: [Plot.line(stages, { x: 'km', y: 'value', stroke: 'strategy', strokeWidth: 2 })],
    },
  };
}
