import {
  bearingOf,
  distance,
  moved,
  type Point,
  type Position,
  towards,
  vectorTo,
} from '#lib/core/geo/point';
import { canAfford } from './budget.js';
import { TURNS } from './motion/course.js';
import type { Mission, Situation } from './strategy.js';
import { climbRun } from './vehicle.js';

/** A last waypoint at the surface, on the way to where the vehicle means to go next, so that the climb is not wasted. */
export function surfacingLeg(
  mission: Mission,
  start: Situation,
  legs: readonly Position[],
  tour: readonly Point[],
): Position | undefined {
  const { chart, position } = start;
  const last = legs.at(-1);
  if (!last || last.depth === 0) return undefined;
  const run = climbRun(mission.vehicle, last.depth);
  const onward = tour.find((point) => distance(last, point) >= run);
  const bearing = bearingOf(onward ? vectorTo(last, onward) : vectorTo(legs.at(-2) ?? position, last));
  return TURNS.map((turn) => ({ ...moved(last, towards(bearing + turn), run), depth: 0 })).find(
    (top) =>
      chart.water.hasRoomAt(top, chart.margin) &&
      chart.router.isClear(last, top) &&
      canAfford(mission, start, [...legs, top]),
  );
}
