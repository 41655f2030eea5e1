import { interpolateMagma, interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import type { FieldView } from '#lib/api/views';

export type Measure = 'mean' | 'sd' | 'excursion';

export interface LayerChoice {
  field: string;
  depth: number;
  measure: Measure;
}

/** One measure of a field, ready to draw. */
export interface Layer {
  view: FieldView;
  title: string;
  values: number[];
  range: [number, number];
  /** Evenly spread over the range. */
  colours: string[];
}

const ramp = (colour: (share: number) => string): string[] =>
  Array.from({ length: 17 }, (_, k) => colour(k / 16));

export function toLayer(view: FieldView, measure: Measure, priorSd: number): Layer {
  const { field, unit, threshold, nodes } = view;
  const inUnit = unit ? ` (${unit})` : '';
  if (measure === 'excursion' && nodes.excursion) {
    const title = `Probability that ${field} is below ${threshold ?? ''}${unit ? ` ${unit}` : ''}`;
    return {
      view,
      title,
      values: nodes.excursion,
      range: [0, 1],
      colours: ramp((share) => interpolateRdBu(0.9 - 0.8 * share)),
    };
  }
  if (measure === 'sd') {
    const title = `Standard deviation of ${field}${inUnit}`;
    return {
      view,
      title,
      values: nodes.sd,
      range: [0, priorSd],
      colours: ramp((share) => interpolateMagma(0.95 - 0.75 * share)),
    };
  }
  return {
    view,
    title: `Mean ${field}${inUnit}`,
    values: nodes.mean,
    range: roundRange(nodes.mean, priorSd),
    colours: ramp(interpolateViridis),
  };
}

/** Rounded outwards, so that the colours hold still while the map changes a little. */
function roundRange(values: readonly number[], sd: number): [number, number] {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const step = 10 ** Math.floor(Math.log10(Math.max(high - low, sd) / 2));
  return [step * Math.floor(low / step), step * (Math.floor(high / step) + 1)];
}
