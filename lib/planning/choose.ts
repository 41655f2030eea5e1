// What strategies share: their options, the paths that they try, and how they pick one.
import { z } from 'zod';
import { type Criterion, CRITERION_NAMES, criterionSettings } from '#lib/field/criteria';
import type { Design } from '#lib/field/field-model';
import {
  bearingOf,
  distance,
  inner,
  moved,
  type Point,
  type Position,
  towards,
  vectorTo,
} from '#lib/core/geo/point';
import { depth, name } from '#lib/core/schema/values';
import { canAfford } from './budget.js';
import { areTied, bestFirst } from './ranking.js';
import type { Candidate, FieldView, Mission, Situation, Step } from './strategy.js';
import { headForDepth, reachableDepths } from './vehicle.js';

export const commonOptions = {
  field: name.optional().describe('Default: the first'),
  depths: z.array(depth).min(1).optional().describe("Default: all of the area's"),
  coordinate: z
    .boolean()
    .optional()
    .describe("With false it ignores the other vehicles' plans, but still keeps clear of them"),
};

export const criterionOption = z
  .union([z.enum(CRITERION_NAMES), criterionSettings], {
    error: `must be one of: ${CRITERION_NAMES.join(', ')}; or { name: ... }.`,
  })
  .optional();

const RECORDED_CANDIDATES = 12;

export function mapCriterion(field: FieldView): Criterion {
  return field.hasThreshold ? 'eibv' : 'ivr';
}

/** The layers that a strategy may use, from the top. Unless they are chosen, only those whose readings will arrive. */
export function layersFor(
  { chart, vehicle, heard }: Pick<Mission, 'chart' | 'vehicle' | 'heard'>,
  chosen: readonly number[] | undefined,
): number[] {
  const useful = heard === 'surface' ? [0] : chart.lattice.shape.depths;
  return reachableDepths(vehicle, chosen?.toSorted((a, b) => a - b) ?? useful);
}

/** b₁·b₂ < 0, with room for rounding at a right angle. */
export function turnsBack({ previous, position }: Situation, next: Point): boolean {
  if (!previous) return false;
  return (
    inner(vectorTo(previous, position), vectorTo(position, next)) <
    -0.01 * distance(previous, position) * distance(position, next)
  );
}

/** The ends of seven legs 45° apart, none straight back. Each stops short where safe water does. */
export function spiderLegs({ chart, position, previous }: Situation, length: number): Point[] {
  const heading = previous ? bearingOf(vectorTo(previous, position)) : 0;
  const least = Math.min(length, chart.lattice.shape.spacing);
  const leg = (turn: number): Point[] => {
    for (let reach = length; reach >= least; reach -= Math.max(least / 2, length / 20)) {
      const end = moved(position, towards(heading + turn), reach);
      if (chart.water.hasRoomAt(end, chart.margin) && chart.router.isClear(position, end)) return [end];
    }
    return [];
  };
  const legs = [0, 45, -45, 90, -90, 135, -135].flatMap(leg);
  return legs.length > 0 && previous ? legs : [...legs, ...leg(180)];
}

export function ranked(paths: readonly Position[][], scores: ArrayLike<number>): Candidate[] {
  return bestFirst(
    paths.map((waypoints, k) => ({ waypoints, score: scores[k] })),
    ({ score }) => score,
  );
}

export function stepFrom(candidates: readonly Candidate[]): Step | undefined {
  return candidates.length > 0
    ? { waypoints: candidates[0].waypoints, candidates: candidates.slice(0, RECORDED_CANDIDATES) }
    : undefined;
}

/** Where the criterion cannot tell the designs apart, as far from any front, variance does. */
export async function scoresApart(
  field: FieldView,
  criterion: Criterion,
  designs: readonly Design[],
  pending: Design,
): Promise<number[]> {
  const scores = await field.score(criterion, designs, pending);
  return designs.length > 1 && areTied(scores) ? field.score('ivr', designs, pending) : scores;
}

/** Scores paths by their designs. */
export async function bestOf(
  { field }: Mission,
  { pending }: Situation,
  criterion: Criterion,
  paths: Position[][],
  designs: readonly Design[],
): Promise<Step | undefined> {
  if (paths.length === 0) return undefined;
  return stepFrom(ranked(paths, await scoresApart(field, criterion, designs, pending)));
}

/** The safe route to a target, if there is one and the budget covers it. */
export function routeTo(mission: Mission, situation: Situation, target: Position): Position[] | undefined {
  const { chart, position } = situation;
  const isNear = canAfford({ ...mission, vehicle: { ...mission.vehicle, end: undefined } }, situation, [
    target,
  ]);
  const route = isNear && !chart.water.hazardAt(target) ? chart.router.route(position, target) : undefined;
  return route && canAfford(mission, situation, route)
    ? headForDepth(mission.vehicle, position, route, target.depth)
    : undefined;
}

/** Goes to the best of the targets, in rank order, that it can reach. */
export function goToBest(
  mission: Mission,
  situation: Situation,
  targets: readonly Candidate[],
): Step | undefined {
  for (const [k, { waypoints }] of targets.entries()) {
    const route = routeTo(mission, situation, waypoints[0]);
    if (route) return { ...stepFrom(targets.slice(k)), waypoints: route };
  }
  return undefined;
}

/** From a creek or a quay with no way on, makes for the nearest node. */
export function joinLattice(mission: Mission, situation: Situation, depth: number): Step | undefined {
  const { chart, position } = situation;
  const near = chart
    .nearestWaypoints(position, 10)
    .filter((point) => distance(position, point) > chart.lattice.shape.spacing / 2);
  return goToBest(
    mission,
    situation,
    near.map((point) => ({ waypoints: [{ ...point, depth }], score: -distance(position, point) })),
  );
}

/** Each node of the layers to which the vehicle may be sent, with its score as a single reading. Best first. */
export async function rankNodes(
  { field }: Mission,
  { chart, pending }: Situation,
  criterion: Criterion,
  depths: readonly number[],
  isWanted: (point: Point) => boolean,
): Promise<Candidate[]> {
  const targets = chart.waypoints
    .filter(isWanted)
    .flatMap((point) => depths.map((level) => [{ ...point, depth: level }]));
  return ranked(targets, targets.length > 0 ? await field.score(criterion, targets, pending) : []);
}
