import { rounded } from '#lib/core/numerics/scalar';
import type { Field } from '#lib/field/field';
import type { Extent } from '#lib/results/analysis/extent-below';
import { answerMap, changeMap } from '#lib/results/figures/maps';
import { omission, outlineOf, paletteOf } from './data-sections.js';
import { type Content, figures, html, timeText } from './markup.js';
import type { FieldAnswer, Report } from './report.js';

/** What was found, for a reader who will go no further. */
export function answerSection(report: Report): Content {
  return report.fields.map(({ field, model }) => {
    const heading = html`<h3>${field.name}</h3>`;
    if ('omitted' in model) return [heading, omission(model)];
    const { answer } = model;
    const { map, prior, bounds, threshold } = answer;
    const area = outlineOf(report);
    return [
      heading,
      html`<ul class="answer">
        ${sentencesOf(field, answer).map((sentence) => html`<li>${sentence}</li>`)}
      </ul>`,
      figures(
        [
          answerMap(map, bounds, area, report.tracks, threshold),
          ...(prior ? [changeMap(map, prior, bounds, area)] : []),
        ],
        paletteOf(report),
      ),
    ];
  });
}

function sentencesOf(
  { name, unit }: Field,
  { range, extent, threshold, change, map }: FieldAnswer,
): string[] {
  const value = (number: number): string => `${rounded(number)}${unit ? ` ${unit}` : ''}`;
  const sentences = [
    `At ${timeText(map.times[0]).slice(0, 16)}, ${name} ran from ${rounded(range[0])} to ${value(range[1])} in the area.`,
  ];
  if (extent && threshold !== undefined) {
    const { whole, expected, interval } = extent;
    const side = (size: number, [low, high]: number[]): string =>
      `${sizeText(extent, size)}, or ${((100 * size) / whole).toFixed(0)}% (90% interval ${sizeText(extent, low)} to ${sizeText(extent, high)})`;
    sentences.push(
      `Below ${value(threshold)}: ${side(expected, interval)}.`,
      `Above it: ${side(whole - expected, [whole - interval[1], whole - interval[0]])}.`,
    );
  }
  if (!change) return [...sentences, 'There was no forecast to compare with.'];
  const { mean, rms } = change;
  return [
    ...sentences,
    `It was ${value(Math.abs(mean))} ${mean < 0 ? 'lower' : 'higher'} than forecast on average, and typically ${value(rms)} off.`,
    ...(extent ? [`The forecast had ${sizeText(extent, extent.prior)} below the threshold.`] : []),
  ];
}

/** All sizes of one extent share a unit. */
function sizeText({ isVolume, whole }: Extent, size: number): string {
  const [scale, unit] =
    whole < (isVolume ? 1e8 : 1e6) ? [1, isVolume ? 'm³' : 'm²'] : [1e6, isVolume ? 'million m³' : 'km²'];
  return `${Number((size / scale).toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 3 })} ${unit}`;
}
