import { COMPARISON_HEADINGS, comparisonRow, encounterOf } from '#lib/results/analysis/comparison-table';
import type { ComparisonView } from '#lib/api/analysis-views';
import { crossPlot, layerFigures } from '#lib/results/figures/comparisons';
import { omission, paletteOf } from './data-sections.js';
import { type Content, figures, html, table } from './markup.js';
import type { Report } from './report.js';

/** Cross-plots past this many are left to the table. */
const MOST_PLOTS = 90;

export function layersSection(report: Report): Content {
  const { analysis } = report;
  if ('omitted' in analysis || analysis.layers.items.length === 0) return [];
  const { items, depths } = analysis.layers;
  return [
    html`<p class="note">
      Each platform's own estimate along its track. Profiles are integrated from ${depths.min} to
      ${depths.max} m.
    </p>`,
    figures(layerFigures(items), paletteOf(report)),
  ];
}

export function comparisonsSection({ analysis }: Report): Content {
  if ('omitted' in analysis) return omission(analysis);
  const { items, apart } = analysis.comparisons;
  const [alike, unlike] = [true, false].map((isAlike) =>
    items.filter(({ x, y }) => (x.source === y.source) === isAlike),
  );
  const strangers =
    apart.length > 0 &&
    html`<p class="note">
      Never near enough to compare: ${apart.map((pair) => pair.join(' and ')).join('; ')}.
    </p>`;
  if (items.length === 0)
    return strangers || html`<p class="note">No two platforms measured the same thing.</p>`;
  return [
    html`<p class="note">
      Platforms are paired where their models' correlation is at least 0.25. Bars are 90% intervals. The solid
      line is y = gain × x + offset, with standard errors in the table, and the dashed one is agreement. To
      correct y, take off the offset and divide by the gain.
    </p>`,
    alike.length > 0 && [
      html`<h3>Sensors of one kind</h3>`,
      table(COMPARISON_HEADINGS, alike.map(comparisonRow)),
      plots(alike, true),
    ],
    unlike.length > 0 && [
      html`<h3>Sensors of different kinds</h3>`,
      table(COMPARISON_HEADINGS, unlike.map(comparisonRow)),
      plots(unlike, false),
    ],
    strangers,
  ];
}

function plots(comparisons: readonly ComparisonView[], isOpen: boolean): Content {
  const shown = comparisons.filter(({ line }) => line).slice(0, MOST_PLOTS);
  return [...new Set(shown.map(encounterOf))].map((title) => {
    const own = figures(
      shown.filter((each) => encounterOf(each) === title).map(crossPlot),
      undefined,
      'narrow',
    );
    return html`<details ${isOpen && 'open'}>
      <summary>${title}</summary>
      ${own}
    </details>`;
  });
}
