import { distance, type Point, pointBetween, type Position, positionBetween } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { clamp, DEGREE } from '#lib/core/numerics/scalar';
import type { Hull } from './motion/hull.js';

export type Guidance = 'plans' | 'reference';

/** What a vehicle can and may do. */
export interface Vehicle {
  name: string;
  kind: 'auv' | 'asv';
  hull: Hull;
  /** How its links may steer it: by a whole plan, or one target at a time. */
  guidance: readonly Guidance[];
  speed: number;
  start: Point;
  end: Point | undefined;
  /** Metres through the water. */
  budget: number;
  /** The forecast current, in metres a second. It is slower than the vehicle. */
  current: Point;
  /** As the campaign gives it. The hull's is never less. */
  turnRadius: number;
  /** The least distance from the other vehicles' paths. */
  separation: number;
  maxDepth: number;
  /** Degrees. */
  maxPitch: number;
  /** Seconds. */
  surfaceEvery: number | undefined;
  /** What its autopilot keeps it within: the safe water, or less of it where that has too many corners. */
  fence?: SafeWater;
}

/** Deeper than this, in metres, a vehicle has neither radio nor GPS. */
export const AWASH = 0.3;
/** The seconds for which a vehicle is taken to stay down, where it has no `surfaceEvery`. */
export const USUAL_DIVE = 600;

/** Plans leave some pitch unused, since the vehicle may have drifted a little by the time they are checked. */
const PLANNED_SHARE_OF_PITCH = 0.9;

/** The steepest change of depth per metre that a plan asks for. */
export function plannedSlope(vehicle: Vehicle): number {
  return PLANNED_SHARE_OF_PITCH * Math.tan(vehicle.maxPitch * DEGREE);
}

/** Metres in which it comes up from a depth. */
export function climbRun(vehicle: Vehicle, depth: number): number {
  return depth / plannedSlope(vehicle) + 2.5 * vehicle.hull.finLag;
}

/** Where it is at a fraction of a leg. A real vehicle does not ramp: it heads for the end's depth at once. */
export function placeAlong(vehicle: Vehicle, from: Position, to: Position, fraction: number): Position {
  if (vehicle.hull.isIdeal) return positionBetween(from, to, fraction);
  const reach = plannedSlope(vehicle) * fraction * distance(from, to);
  return {
    ...pointBetween(from, to, fraction),
    depth: clamp(to.depth, from.depth - reach, from.depth + reach),
  };
}

/** The layers that the vehicle can reach, or else the deepest that it can go. */
export function reachableDepths(vehicle: Vehicle, depths: readonly number[]): number[] {
  const reachable = depths.filter((depth) => depth <= vehicle.maxDepth);
  return reachable.length > 0 ? reachable : [vehicle.maxDepth];
}

/** Gives each point of a route the depth nearest to `depth` that the pitch limit allows. */
export function headForDepth(
  vehicle: Vehicle,
  from: Position,
  route: readonly Point[],
  depth: number,
): Position[] {
  let last = from;
  return route.map(({ east, north }) => {
    const reach = plannedSlope(vehicle) * distance(last, { east, north });
    return (last = { east, north, depth: Math.max(0, clamp(depth, last.depth - reach, last.depth + reach)) });
  });
}
