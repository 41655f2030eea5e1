import type { Palette } from '#lib/results/figures/figure';
import { fieldMap, type Outline, residualMap, trackMap } from '#lib/results/figures/maps';
import {
  coverageFigure,
  profileFigure,
  residualProfile,
  sectionFigure,
  timelineFigure,
} from '#lib/results/figures/profiles';
import { rounded } from '#lib/core/numerics/scalar';
import { withUnit } from '#lib/core/units';
import { type Content, figures, html, table, timeText } from './markup.js';
import type { Report } from './report.js';

const PARTS = ['mean', 'sd'] as const;
const count = (value: number): string => value.toLocaleString('en');
const percent = (share: number): string => `${rounded(100 * share)}%`;

export function omission({ omitted }: { omitted: string }): Content {
  return html`<p class="note">Left out: ${omitted}</p>`;
}

export function paletteOf({ campaign, fields }: Report): Palette {
  return {
    vehicles: campaign.vehicles.map(({ name }) => name),
    scales: new Map(
      fields.flatMap(({ field, model }) => ('omitted' in model ? [] : [[field.name, model.answer.scale]])),
    ),
  };
}

export function outlineOf({ campaign: { frame, chart } }: Report): Outline {
  const [boundary, ...keepOut] = [chart.water.boundary, ...chart.water.keepOuts].map((ring) =>
    ring.map((point) => frame.toLatLon(point)),
  );
  return { boundary, keepOut };
}

export function coverageSection(report: Report): Content {
  const { series, tracks, dives, bounds, fields } = report;
  const rows = series.map((each) => [
    ...[
      each.platform,
      withUnit(each.variable, each.unit),
      count(each.count),
      count(each.suspect),
      count(each.failed),
    ],
    ...[timeText(each.first), timeText(each.last), `${rounded(each.minDepth)} to ${rounded(each.maxDepth)}`],
  ]);
  const shares = fields.flatMap(({ field, model }) =>
    'omitted' in model ? [] : [[field.name, percent(model.visited), percent(model.mapped)]],
  );
  const jumps = dives.map(({ platform, began, fixed, jump, drift }) => [
    platform,
    timeText(began),
    timeText(fixed),
    jump.toFixed(1),
    drift.toFixed(3),
  ]);
  return [
    figures(
      [trackMap(outlineOf(report), tracks, bounds), ...(series.length > 0 ? [coverageFigure(series)] : [])],
      paletteOf(report),
    ),
    table(
      ['Platform', 'Variable', 'Readings', 'Suspect', 'Failed', 'First', 'Last', 'Depths (m)'],
      rows,
      'There are no readings.',
    ),
    shares.length > 0 &&
      table(
        ['Field', 'Cells of the area with a reading', 'Nodes whose sd is under half the prior’s'],
        shares,
      ),
    jumps.length > 0 && [
      html`<h3>Corrected dives</h3>`,
      table(['Platform', 'Began', 'GPS fix', 'Jump (m)', 'Drift (m/s)'], jumps),
    ],
  ];
}

export function readingsSection(report: Report): Content {
  const { variables, fields } = report;
  return variables.map(({ name, unit, byTime, timeBin, byDepth, depthBin }) => {
    const label = withUnit(name, unit);
    const hasProfile = new Set(byDepth.map(({ depth }) => depth)).size > 1;
    const plots = figures(
      [
        timelineFigure(byTime, timeBin, label),
        ...(hasProfile ? [profileFigure(byDepth, depthBin, label)] : []),
      ],
      paletteOf(report),
    );
    // A file's other columns, such as a vehicle's own coordinates, are seldom what the reader came for.
    const isMinor = unit === null && !fields.some(({ field }) => field.name === name);
    return isMinor
      ? html`<details>
          <summary>${name}</summary>
          ${plots}
        </details>`
      : [html`<h3>${name}</h3>`, plots];
  });
}

export function mapsSection(report: Report): Content {
  return report.fields.map(({ field, model }) => {
    const heading = html`<h3>${field.name}</h3>`;
    if ('omitted' in model) return [heading, omission(model)];
    const { map, section } = model;
    const maps = PARTS.map((part) => fieldMap(map, part, report.bounds, outlineOf(report), report.tracks));
    const sections = section
      ? PARTS.map((part) => sectionFigure(section, part, 'time', `under ${section.platform}`))
      : [];
    return [
      heading,
      html`<p class="note">From ${count(map.readings)} readings.</p>`,
      figures([...maps, ...sections], paletteOf(report)),
    ];
  });
}

export function residualsSection(report: Report): Content {
  return report.fields.flatMap(({ field, residuals }): Content[] => {
    if (!residuals) return [];
    if ('omitted' in residuals) return [html`<h3>${field.name}</h3>`, omission(residuals)];
    const rows = residuals.byPlatform.map((each) => [
      each.platform,
      count(each.count),
      ...[each.measured, each.modelled, each.bias, each.rmse].map((value) => rounded(value)),
    ]);
    return [
      html`<h3>${field.name} against ${residuals.model}</h3>`,
      figures([residualMap(residuals, outlineOf(report)), residualProfile(residuals)]),
      table(['Platform', 'Readings', 'Mean measured', 'Mean modelled', 'Bias', 'RMSE'], rows),
    ];
  });
}
