// How a simulated vehicle behaves in a FollowReference maneuver.
import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, type Point } from '#lib/core/geo/point';
import type { Helm, Motion } from '#lib/planning/motion/dynamics';
import { hasArrived, helmAlong, helmAround, LOITER_RADIUS, type Target } from '#lib/planning/motion/guidance';
import type { Hull } from '#lib/planning/motion/hull';
import type { Vehicle } from '#lib/planning/vehicle';
import { PROXIMITY, REFERENCE } from '#lib/protocols/imc/constants';
import type { Fields, MessageOf } from '#lib/protocols/imc/message';
import { DEGREE } from '#lib/core/numerics/scalar';

export interface Following {
  target?: Target;
  /** Where it was when it was given that target. */
  from?: Point;
  /** Seconds since the last reference. */
  silence: number;
  isLoitering: boolean;
}

export const WAITING = 1;
const STATE = { going: 2, loitering: 3, hovering: 4 };

/** A part that is not flagged keeps its last value, and a depth beyond the limit is clamped rather than refused. */
export function takeReference(
  following: Following,
  reference: MessageOf<'Reference'>,
  frame: LocalFrame,
  { maxDepth, hull }: Pick<Vehicle, 'maxDepth' | 'hull'>,
  motion: Motion,
): Partial<Fields<'FollowRefState'>> {
  const { flags, lat, lon, speed, z } = reference.fields;
  const before = following.target ?? motion;
  const target = (following.target = { ...before });
  if (flags & REFERENCE.location)
    Object.assign(target, frame.toPoint({ lat: lat / DEGREE, lon: lon / DEGREE }));
  if (flags & REFERENCE.speed && speed?.type === 'DesiredSpeed') target.speed = speed.fields.value;
  if (flags & REFERENCE.z && z?.type === 'DesiredZ')
    target.depth = Math.min(z.fields.value, Math.max(0, maxDepth - 1));
  const isNear = distance(motion, target) < hull.leadRadius;
  const near =
    (isNear ? PROXIMITY.xyNear : 0) | (Math.abs(motion.depth - target.depth) < 1 ? PROXIMITY.zNear : 0);
  const isNew = distance(before, target) > 0;
  if (isNew || !following.from) following.from = { east: motion.east, north: motion.north };
  following.silence = 0;
  following.isLoitering =
    isNear && (isNew || following.isLoitering || hasArrived(motion, following.from, target, hull));
  const state = following.isLoitering ? (target.depth > 0 ? STATE.loitering : STATE.hovering) : STATE.going;
  return { reference, state, proximity: near || PROXIMITY.far };
}

/** At a target it circles, or lies still if that is at the surface and so is the vehicle. */
export function followingHelm(
  { target, from, isLoitering }: Following,
  motion: Motion,
  hull: Hull,
): Helm | undefined {
  if (!target) return undefined;
  if (!isLoitering) return helmAlong(motion, from ?? motion, target, hull);
  return target.depth === 0 && motion.depth < 1 ? undefined : helmAround(motion, target, LOITER_RADIUS, hull);
}

/** It starts to loiter only on hearing a reference, so arriving in silence fails the plan whatever its timeout. */
export function followingFault(
  { target, silence, isLoitering }: Following,
  timeout: number,
  motion: Motion,
  maxTrack: number,
): string | undefined {
  if (timeout > 0 && silence > timeout) return 'reference source timed out';
  if (target && !(distance(motion, target) <= maxTrack)) return 'Path Control: track length is too long';
  if (target && !isLoitering && distance(motion, target) < 9 && silence > 5)
    return 'Path Control: expected new path control reference';
  return undefined;
}
