import { z } from 'zod';
import type { Criterion } from '#lib/field/criteria';
import { distance, type Point, pointBetween, type Position } from '#lib/core/geo/point';
import { clamp, lerp } from '#lib/core/numerics/scalar';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres } from '#lib/core/schema/values';
import { canAfford } from '../budget.js';
import { bestOf, commonOptions, criterionOption, joinLattice, layersFor, spiderLegs } from '../choose.js';
import type { Mission, Situation, Strategy } from '../strategy.js';
import { placeAlong, plannedSlope } from '../vehicle.js';

export const diveOptions = strictObject({
  name: z.literal('dive'),
  ...commonOptions,
  criterion: criterionOption,
  leg: metres.optional().describe('From one surfacing to the next. Default: 1000'),
  step: metres.optional().describe('Between choices of depth. Default: 100'),
});

const DEPTH_CHOICES = 9;
const READINGS_PER_STEP = 4;

/**
 * At the surface picks one of seven headings. Under water picks one of nine depths at each step, within the pitch limit
 * and such that it surfaces at the leg's end (Olaisen, paper B). That end is its memory.
 */
export function dive(
  { criterion = 'ei', leg = 1000, step = 100, depths }: z.output<typeof diveOptions>,
  mission: Mission,
): Strategy {
  const deepest = Math.max(...layersFor(mission, depths));
  const slope = plannedSlope(mission.vehicle);

  return async (situation) => {
    const { position, chart, tour } = situation;
    const isUnderWay =
      tour.length === 1 && distance(position, tour[0]) > step / 4 && chart.router.isClear(position, tour[0]);
    const end =
      isUnderWay && canAfford(mission, situation, tour)
        ? tour[0]
        : await pickHeading(mission, situation, criterion, { leg, step, deepest });
    if (!end) return joinLattice(mission, situation, 0);

    const left = distance(position, end);
    const run = left < 1.5 * step ? left : step;
    const reachable = (depth: number): number =>
      clamp(depth, position.depth - slope * run, position.depth + slope * run);
    const [top, bottom] = [reachable(0), reachable(Math.min(deepest, slope * (left - run)))];
    const levels = new Set(
      Array.from({ length: DEPTH_CHOICES }, (_, k) => lerp(top, bottom, k / (DEPTH_CHOICES - 1))),
    );
    const paths = [...levels].map((depth) => [{ ...pointBetween(position, end, run / left), depth }]);
    const designs = paths.map(([to]) =>
      Array.from({ length: READINGS_PER_STEP }, (_, k) =>
        placeAlong(mission.vehicle, position, to, (k + 1) / READINGS_PER_STEP),
      ),
    );
    const chosen = await bestOf(mission, situation, criterion, paths, designs);
    return chosen && { ...chosen, tour: run === left ? [] : [end] };
  };
}

/** A heading is worth the best place in all that a dive along it could reach. */
async function pickHeading(
  mission: Mission,
  situation: Situation,
  criterion: Criterion,
  { leg, step, deepest }: Record<'leg' | 'step' | 'deepest', number>,
): Promise<Point | undefined> {
  const { position, travelled } = situation;
  const slope = plannedSlope(mission.vehicle);
  const ends = spiderLegs(
    situation,
    Math.max(step, Math.min(leg, mission.vehicle.budget - travelled)),
  ).filter((end) => canAfford(mission, situation, [end]));
  const designs = ends.map((end) => {
    const length = distance(position, end);
    const count = Math.ceil(length / step);
    return Array.from({ length: count }, (_, k): Position[] => {
      const along = ((k + 0.5) * length) / count;
      const bottom = Math.min(deepest, position.depth + slope * along, slope * (length - along));
      return [0.1, 0.4, 0.7, 1].map((share) => ({
        ...pointBetween(position, end, along / length),
        depth: share * bottom,
      }));
    }).flat();
  });
  return (
    await bestOf(
      mission,
      situation,
      criterion,
      ends.map((end) => [{ ...end, depth: 0 }]),
      designs,
    )
  )?.waypoints[0];
}
