import { z } from 'zod';
import { pathLength, type Position } from '#lib/core/geo/point';
import { lerp } from '#lib/core/numerics/scalar';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres } from '#lib/core/schema/values';
import { canAfford } from '../budget.js';
import { bestOf, commonOptions, criterionOption, joinLattice, layersFor, mapCriterion } from '../choose.js';
import { cellsAlong } from '#lib/planning/expected-readings';
import { cutAt } from '../cut-path.js';
import { searchTour } from '../search-tour.js';
import type { Mission, Strategy } from '../strategy.js';
import { plannedSlope } from '../vehicle.js';

export const lookaheadOptions = strictObject({
  name: z.literal('lookahead'),
  ...commonOptions,
  criterion: criterionOption,
  step: metres
    .optional()
    .describe('Between decisions. Default: four cells, or a sixtieth of the budget if more'),
  effort: z
    .number()
    .min(0.05)
    .max(100)
    .optional()
    .describe('Multiplies the length of the search. Default: 1'),
  allowance: z
    .number()
    .min(0.01)
    .max(60)
    .optional()
    .describe('Seconds, after which it takes its best plan so far. Default: 2'),
});
type Options = z.output<typeof lookaheadOptions>;

const DEPTH_CHOICES = 5;
/** The readings of the rest of the tour that are allowed for when the next depths are chosen. */
const LATER_READINGS = 16;

/**
 * Plans a tour for the whole of the remaining budget, flies its first step, and plans again from that tour.
 * The tour is searched in the plane on a fast stand-in for the criterion, and the step's depths by the criterion itself.
 */
export function lookahead(options: Options, mission: Mission): Strategy {
  const { vehicle, field } = mission;
  const { spacing } = mission.chart.lattice.shape;
  const depths = layersFor(mission, options.depths);
  const criterion = options.criterion ?? mapCriterion(field);
  const { effort = 1, allowance = 2 } = options;
  const stepLength = options.step ?? Math.max(4 * spacing, vehicle.budget / 60);

  return async (situation) => {
    const { position, travelled, pending } = situation;
    const left = vehicle.budget - travelled;
    if (left < spacing / 2) return undefined;
    const tour = await searchTour(mission, situation, { criterion, depths, effort, allowance });
    const path = tour.slice(1).map((point) => ({ ...point, depth: position.depth }));
    const cut = [1, 0.5, 0.25]
      .map((share) => cutAt(position, path, share * Math.min(stepLength, left / (vehicle.end ? 1.06 : 1))))
      .find(([first]) => pathLength(position, first) > spacing / 4 && canAfford(mission, situation, first));
    if (!cut) return path.length === 0 ? joinLattice(mission, situation, depths[0]) : undefined;

    const [first, rest] = cut;
    const steps = depthProfiles(mission, position, first, depths);
    const later = steps.length > 1 ? yoyoReadings(first[first.length - 1], rest, depths, spacing) : [];
    const designs = steps.map((step) => cellsAlong(mission, position, step));
    const step = await bestOf(
      mission,
      { ...situation, pending: [...pending, ...later] },
      criterion,
      steps,
      designs,
    );
    return step && { ...step, tour: rest.map(({ east, north }) => ({ east, north })) };
  };
}

/** The track with each choice of depths for its middle and its end. */
function depthProfiles(
  { vehicle }: Mission,
  from: Position,
  track: readonly Position[],
  depths: readonly number[],
): Position[][] {
  const half = pathLength(from, track) / 2;
  const choices = (depth: number): number[] => {
    const swing = half * plannedSlope(vehicle);
    const within = depths.filter((layer) => Math.abs(layer - depth) <= swing);
    if (within.length === 0) return [depth + Math.sign(depths[0] - depth) * swing];
    const count = Math.min(DEPTH_CHOICES, within.length);
    return Array.from(
      { length: count },
      (_, k) => within[Math.round((k * (within.length - 1)) / (count - 1 || 1))],
    );
  };
  const slope = (start: Position, path: readonly Position[], depth: number): Position[] =>
    path.map((point, k) => ({
      ...point,
      depth: lerp(start.depth, depth, Math.min(1, pathLength(start, path.slice(0, k + 1)) / half)),
    }));
  const [near, far] = cutAt(from, track, half);
  return choices(from.depth).flatMap((middle) => {
    const leg = slope(from, near, middle);
    return choices(middle).map((end) => [...leg, ...slope(leg[leg.length - 1], far, end)]);
  });
}

function yoyoReadings(
  from: Position,
  path: readonly Position[],
  depths: readonly number[],
  spacing: number,
): Position[] {
  const count = Math.min(LATER_READINGS, Math.floor(pathLength(from, path) / (2 * spacing)));
  return Array.from({ length: count }, (_, k) => {
    const [kept] = cutAt(from, path, 2 * spacing * (k + 1));
    return { ...kept[kept.length - 1], depth: depths[Math.round([0.5, 0, 1][k % 3] * (depths.length - 1))] };
  });
}
