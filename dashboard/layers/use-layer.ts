import { scaleLinear } from 'd3-scale';
import { useMemo } from 'react';
import type { ScoreView } from '#lib/api/room-views';
import type { CampaignView, FieldView } from '#lib/api/views';
import { withUnit } from '#lib/core/units';
import { type ColourScale, coloursFor, PROBABILITY, SCORE, UNCERTAINTY } from '../charts/colour-maps';
import { usePicture } from '../live/store';
import { type LayerChoice, type Measure, useRoom } from '../room/room-state';
import { withQuery } from '../session/api';
import { usePath } from '../shell/campaign-name';
import type { Nodes } from './raster';
import { useModel } from './use-model';

export type FieldInfo = CampaignView['fields'][number];
export type Choice = Omit<LayerChoice, 'field' | 'depth'> & { field: FieldInfo; depth: number };

export interface Shading {
  title: string;
  scale: ColourScale;
}

export interface Layer {
  choice: Choice;
  view: FieldView | undefined;
  /** What the map is coloured by. */
  shown: (Shading & { nodes: Nodes; values: number[] }) | undefined;
  /** The scale of the mean, which readings share. */
  readings: ColourScale | undefined;
  error: string | undefined;
  isWaiting: boolean;
}

/** The user's choice of layer, as far as the picture on show has it. */
export function useChoice(): Choice {
  const wanted = useRoom(({ layer }) => layer);
  const { fields, area } = usePicture(({ campaign }) => campaign);
  const field = fields.find(({ name }) => name === wanted.field) ?? fields[0];
  const hasPlatform = usePicture(({ trails }) =>
    trails.measuring(field.name).includes(wanted.platform ?? ''),
  );
  return {
    field,
    depth: area.depths.find((depth) => depth === wanted.depth) ?? area.depths[0],
    measure: wanted.measure === 'excursion' && field.threshold === null ? 'mean' : wanted.measure,
    platform: hasPlatform ? wanted.platform : undefined,
  };
}

/** Rounded outwards, so that the colours hold still while the map changes a little. */
function roundRange(values: readonly number[], least: number): [number, number] {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const slack = Math.max(0, least - (high - low)) / 2;
  const [from, to] = scaleLinear([low - slack, high + slack], [0, 1])
    .nice(8)
    .domain();
  return [from, to];
}

export function shadingOf(
  field: FieldInfo,
  measure: Exclude<Measure, 'score'>,
  values: readonly number[],
): Shading {
  const { name, unit, threshold } = field;
  // A first guess can be orders of magnitude out, so it only gives a level map its scale.
  const isLevel = values.every((value) => Math.abs(value - values[0]) <= 1e-6 * Math.abs(value));
  const priorSd = field.tunesItself && !isLevel ? 0 : field.priorSd;
  if (measure === 'excursion') {
    const title = `Probability that ${name} is below ${threshold ?? ''} ${unit ?? ''}`.trim();
    return { title, scale: { colours: PROBABILITY, range: [0, 1] } };
  }
  if (measure === 'mean')
    return {
      title: `Mean ${withUnit(name, unit)}`,
      scale: { colours: coloursFor(name), range: roundRange(values, 2 * priorSd) },
    };
  const range = roundRange([0, 0.999 * priorSd, ...values.map((sd) => 0.999 * sd)], 0);
  return { title: `Standard deviation of ${withUnit(name, unit)}`, scale: { colours: UNCERTAINTY, range } };
}

const CRITERIA: Record<string, string | undefined> = { eibv: 'Bernoulli variance', ivr: 'variance' };

export function useLayer(): Layer {
  const choice = useChoice();
  const { field, depth, measure, platform } = choice;
  const path = usePath();
  const spacing = usePicture(({ campaign }) => campaign.area.spacing);
  const map = useModel<FieldView>(withQuery(path('fields', field.name), { depth, platform }));
  const score = useModel<ScoreView>(
    measure === 'score' ? withQuery(path('fields', field.name, 'score'), { depth, platform }) : null,
    4000,
  );
  const [view, scores] = [map.data, score.data];

  const shown = useMemo((): Layer['shown'] => {
    if (measure !== 'score') {
      const values = view?.nodes[measure];
      return values
        ? { ...shadingOf(field, measure, values), nodes: { ...view.nodes, spacing }, values }
        : undefined;
    }
    if (!scores) return undefined;
    const values = scores.nodes.score;
    return {
      title: `Score: fall in ${CRITERIA[scores.criterion] ?? scores.criterion}`,
      scale: { colours: SCORE, range: roundRange([0, ...values], 0) },
      nodes: { ...scores.nodes, spacing: scores.spacing },
      values,
    };
  }, [field, measure, view, scores, spacing]);
  const readings = useMemo(() => view && shadingOf(field, 'mean', view.nodes.mean).scale, [field, view]);
  const isWaiting = !shown || (measure === 'score' ? score : map).isBehind;
  return { choice, view, shown, readings, error: map.error ?? score.error, isWaiting };
}
