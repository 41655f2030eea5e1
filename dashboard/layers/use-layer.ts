import { useMemo } from 'react';
import type { ScoreView } from '#lib/api/room-views';
import type { CampaignView, FieldView, ScaleView } from '#lib/api/views';
import { withUnit } from '#lib/core/units';
import { roundRange } from '#lib/results/field-scale';
import { coloursFor, UNCERTAINTY } from '#lib/results/figures/colours';
import { type ColourScale, PROBABILITY, SCORE } from '../charts/colour-maps';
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

export function hasFront({ threshold, quantile }: FieldInfo): boolean {
  return (threshold ?? quantile) !== null;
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
    measure: wanted.measure === 'excursion' && !hasFront(field) ? 'mean' : wanted.measure,
    platform: hasPlatform ? wanted.platform : undefined,
  };
}

export function shadingOf(
  { name, unit, threshold }: Pick<FieldInfo, 'name' | 'unit' | 'threshold'>,
  measure: Exclude<Measure, 'score'>,
  scale: ScaleView,
): Shading {
  if (measure === 'excursion') {
    const title = `Probability that ${name} is below ${threshold ?? ''} ${unit ?? ''}`.trim();
    return { title, scale: { colours: PROBABILITY, range: [0, 1] } };
  }
  return measure === 'mean'
    ? { title: `Mean ${withUnit(name, unit)}`, scale: { colours: coloursFor(name), range: scale.mean } }
    : {
        title: `Standard deviation of ${withUnit(name, unit)}`,
        scale: { colours: UNCERTAINTY, range: scale.sd },
      };
}

const CRITERIA: Record<string, string | undefined> = { eibv: 'Bernoulli variance', ivr: 'variance' };

export function useLayer(): Layer {
  const { field: given, ...rest } = useChoice();
  const { depth, measure, platform } = rest;
  const path = usePath();
  const spacing = usePicture(({ campaign }) => campaign.area.spacing);
  const map = useModel<FieldView>(withQuery(path('fields', given.name), { depth, platform }));
  const score = useModel<ScoreView>(
    measure === 'score' ? withQuery(path('fields', given.name, 'score'), { depth, platform }) : null,
    4000,
  );
  const [view, scores] = [map.data, score.data];
  // A threshold that is given as a share moves with the map.
  const threshold =
    given.threshold ??
    (given.quantile !== null && view?.threshold ? Number(view.threshold.toPrecision(4)) : null);
  const field = useMemo(() => ({ ...given, threshold }), [given, threshold]);

  const shown = useMemo((): Layer['shown'] => {
    if (measure !== 'score') {
      const values = view?.nodes[measure];
      return values
        ? { ...shadingOf(field, measure, view.scale), nodes: { ...view.nodes, spacing }, values }
        : undefined;
    }
    if (!scores) return undefined;
    const values = scores.nodes.score;
    return {
      title: `Score: fall in ${CRITERIA[scores.criterion] ?? scores.criterion}`,
      scale: { colours: SCORE, range: roundRange(0, Math.max(...values)) },
      nodes: { ...scores.nodes, spacing: scores.spacing },
      values,
    };
  }, [field, measure, view, scores, spacing]);
  const readings = useMemo(() => view && shadingOf(field, 'mean', view.scale).scale, [field, view]);
  const isWaiting = !shown || (measure === 'score' ? score : map).isBehind;
  return { choice: { ...rest, field }, view, shown, readings, error: map.error ?? score.error, isWaiting };
}
