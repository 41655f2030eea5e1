import { stringify } from 'yaml';
import type { SortieView } from '#lib/api/life-views';
import type { Field } from '#lib/field/field';
import { type FieldParameters, parametersOf } from '#lib/field/fitting/parameters';
import { rounded } from '#lib/core/numerics/scalar';
import { type Content, html, table, timeText } from './markup.js';
import type { Report } from './report.js';

const MOST_COMMANDS = 5000;
/** A longer history is folded away. */
const COMMANDS_IN_VIEW = 30;
const PARAMETER_HEADINGS = ['sd', 'Lateral range (m)', 'Depth range (m)', 'Time range (s)', 'Noise'];

export function sortiesSection({ sorties }: Report): Content {
  const when = (at: SortieView['recovery']): string =>
    at ? `${timeText(at.time)}${at.inferred ? ' (inferred)' : ''}` : '–';
  const rows = sorties.map(({ number, vehicle, launch, recovery, distance, seconds }) => [
    ...[number, vehicle, when(launch), when(recovery)],
    ...[Math.round(distance), Math.round(seconds / 60)],
  ]);
  return (
    rows.length > 0 &&
    table(['Sortie', 'Vehicle', 'Launched', 'Recovered', 'Distance (m)', 'Time (min)'], rows)
  );
}

export function logbookSection({ logbook }: Report): Content {
  const rows = logbook.map(({ time, actor, vehicle, text }) => [
    timeText(time),
    actor,
    vehicle ?? '',
    html`<span class="text">${text}</span>`,
  ]);
  return table(['Time', 'By', 'Vehicle', 'Entry'], rows, 'Nothing was written.');
}

export function commandsSection({ commands }: Report): Content {
  const inOrder = commands.toSorted((a, b) => a.history[0].time.localeCompare(b.history[0].time));
  const rows = inOrder
    .slice(-MOST_COMMANDS)
    .map(({ vehicle, type, waypoints, stage, history }) => [
      ...[timeText(history[0].time), vehicle, type, waypoints.length, stage],
      history.map(
        (entry) =>
          html`<div>
            ${timeText(entry.time).slice(11)} ${entry.stage} by
            ${entry.actor}${entry.reason && `: ${entry.reason}`}
          </div>`,
      ),
    ]);
  const list = table(
    ['Proposed', 'Vehicle', 'Type', 'Waypoints', 'Outcome', 'History'],
    rows,
    'No commands were given.',
  );
  if (rows.length <= COMMANDS_IN_VIEW) return list;
  const which = rows.length < commands.length ? `The latest ${rows.length} of` : 'All';
  return html`<details>
    <summary>${which} ${commands.length} commands</summary>
    ${list}
  </details>`;
}

function kernelOf({ auto, covariance }: Field): string {
  if (auto) return 'auto';
  return covariance.terms.length > 1 ? 'sum' : covariance.settings.kernel;
}

export function parametersSection({ campaign, analysis, rejections, options }: Report): Content {
  const cells = ({ covariance: { sd, range }, noise }: FieldParameters): string[] =>
    [sd, range.lateral, range.depth, range.time, noise].map((value) =>
      value === undefined ? '–' : rounded(value),
    );
  const fields = campaign.fields.map((field) => [
    ...[field.name, field.model.kind, field.likelihood.name, kernelOf(field)],
    ...cells(parametersOf(field)),
  ]);
  const models = 'omitted' in analysis ? [] : analysis.comparisons.models;
  const fitted = models.map(({ platform, field, readings, fit, parameters }) => [
    field,
    platform,
    readings,
    fit,
    ...cells(parameters),
  ]);
  const rejected = rejections
    .filter(({ lifted }) => !lifted)
    .map(({ platform, field = 'all', from, to, actor, reason }) => [
      platform,
      field,
      timeText(from),
      timeText(to),
      actor,
      reason,
    ]);
  return [
    html`<h3>The maps' models</h3>`,
    table(['Field', 'Model', 'Likelihood', 'Kernel', ...PARAMETER_HEADINGS], fields),
    fitted.length > 0 && [
      html`<h3>Each platform's own model</h3>`,
      table(['Field', 'Platform', 'Readings', 'Fit', ...PARAMETER_HEADINGS], fitted),
    ],
    rejected.length > 0 && [
      html`<h3>Readings kept out of the models</h3>`,
      table(['Platform', 'Field', 'From', 'To', 'By', 'Reason'], rejected),
    ],
    html`<h3>This report's options</h3>`,
    table(['Option', 'Value'], options),
    html`<details>
      <summary>The campaign file</summary>
      <pre>${stringify(campaign.document)}</pre>
    </details>`,
  ];
}
