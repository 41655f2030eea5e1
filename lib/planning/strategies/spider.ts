import { z } from 'zod';
import { distance, type Point, pointBetween, type Position } from '#lib/core/geo/point';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres } from '#lib/core/schema/values';
import { canAfford } from '../budget.js';
import { bestOf, commonOptions, criterionOption, joinLattice, layersFor, spiderLegs } from '../choose.js';
import type { Mission, Situation, Strategy } from '../strategy.js';
import { headForDepth } from '../vehicle.js';

export const spiderOptions = strictObject({
  name: z.literal('spider'),
  ...commonOptions,
  criterion: criterionOption,
  horizon: metres.optional().describe('Default: 500'),
  step: metres.optional().describe('Default: 100'),
});

/** Scores seven legs out to a horizon, and travels one step along the best (Olaisen, paper A). It keeps to the top layer. */
export function spider(
  { criterion = 'gradient-ei', horizon = 500, step = 100, depths }: z.output<typeof spiderOptions>,
  mission: Mission,
): Strategy {
  const [depth] = layersFor(mission, depths);
  return (situation) => {
    const { position, chart } = situation;
    const legs = affordableLegs(mission, situation, horizon, step, depth);
    if (legs.length === 0) return Promise.resolve(joinLattice(mission, situation, depth));
    const designs = legs.map(({ end }) => {
      const count = Math.max(1, Math.round(distance(position, end) / chart.lattice.shape.spacing));
      return Array.from({ length: count + 1 }, (_, k) => ({
        ...pointBetween(position, end, k / count),
        depth,
      }));
    });
    return bestOf(
      mission,
      situation,
      criterion,
      legs.map(({ path }) => path),
      designs,
    );
  };
}

/** Each leg's end, and the step along it. */
export function affordableLegs(
  mission: Mission,
  situation: Situation,
  horizon: number,
  step: number,
  depth: number,
): { end: Point; path: Position[] }[] {
  const { position } = situation;
  return spiderLegs(situation, horizon)
    .map((end) => ({
      end,
      path: headForDepth(
        mission.vehicle,
        position,
        [pointBetween(position, end, Math.min(1, step / distance(position, end)))],
        depth,
      ),
    }))
    .filter(({ path }) => canAfford(mission, situation, path));
}
