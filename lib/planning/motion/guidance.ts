// How an autopilot steers along a leg, round a point, and back to its station.
import { bearingOf, cross, distance, inner, type Point, type Position, vectorTo } from '#lib/core/geo/point';
import { DEGREE } from '#lib/core/numerics/scalar';
import type { Helm, Motion } from './dynamics.js';
import type { Hull } from './hull.js';

export type Target = Position & { speed: number };

/** DUNE's PopUp circles to starboard on this radius, whatever its own `radius` says. */
export const POP_UP_RADIUS = 15;
/** A vehicle that is led to a point, and is not yet at its depth, circles there on this radius. */
export const LOITER_RADIUS = 7.5;
/** The tangent of the angle at which it comes back to its line, for each turning radius that it is off it. */
const APPROACH = 0.75;

/** Metres still to go along the leg, and off it to port. */
export function offsetsOn(at: Point, from: Point, to: Point): { toGo: number; off: number } {
  const length = distance(from, to);
  if (length === 0) return { toGo: -distance(at, to), off: 0 };
  const leg = vectorTo(from, to);
  return { toGo: inner(leg, vectorTo(at, to)) / length, off: cross(leg, vectorTo(from, at)) / length };
}

/** It follows the line between the waypoints. Past the end, it makes straight for it. */
export function helmAlong(motion: Motion, from: Point, to: Target, { turnRadius }: Hull): Helm {
  const { toGo, off } = offsetsOn(motion, from, to);
  const course =
    toGo < 0
      ? bearingOf(vectorTo(motion, to))
      : bearingOf(vectorTo(from, to)) + Math.atan((APPROACH * off) / turnRadius) / DEGREE;
  return { course, depth: to.depth, speed: to.speed };
}

/** Depth plays no part. A vehicle that is abreast of the end may be further off, and none circles it for ever. */
export function hasArrived(motion: Motion, from: Point, to: Point, hull: Hull): boolean {
  const { toGo, off } = offsetsOn(motion, from, to);
  const reach = hull.arrivalTime * Math.max(0.1, motion.speed);
  const isAbreast = Math.abs(toGo) <= Math.min(Math.abs(off), reach) && Math.abs(off) < 1.75 * reach;
  return isAbreast || distance(motion, to) <= Math.max(reach, toGo < 0 ? 2.2 * hull.turnRadius : 0);
}

/** Clockwise. */
export function helmAround(motion: Motion, centre: Target, radius: number, { turnRadius }: Hull): Helm {
  const range = distance(motion, centre);
  const outward = range > 0 ? bearingOf(vectorTo(centre, motion)) : motion.heading;
  const course = outward + 90 + Math.atan((1.4 * APPROACH * (range - radius)) / turnRadius) / DEGREE;
  return { course, depth: centre.depth, speed: centre.speed };
}

export interface Station {
  at: Target;
  /** Where it set out from, while it is on its way back. */
  from?: Point;
}

/** Only the range counts, so the motor stops at any depth. It changes `station.from`. */
export function keepStation(motion: Motion, station: Station, radius: number, hull: Hull): Helm | undefined {
  const isOff = distance(motion, station.at) > radius;
  if (station.from && hasArrived(motion, station.from, station.at, hull)) station.from = undefined;
  if (isOff) station.from ??= { east: motion.east, north: motion.north };
  return station.from && helmAlong(motion, station.from, station.at, hull);
}

/** How far from its station a vehicle gets, by drifting and then turning back. */
export function holdingReach({ holdRadius, turnRadius, slack }: Hull, current: Point): number {
  const turningBack = 4 * turnRadius;
  return holdRadius + 1.5 * turnRadius + turningBack * Math.hypot(current.east, current.north) + slack;
}

/** Slow, to save its battery, but enough to stem the current. */
export function holdingSpeed({ speed, current }: { speed: number; current: Point }): number {
  return Math.min(speed, Math.max(1, 2 * Math.hypot(current.east, current.north)));
}
