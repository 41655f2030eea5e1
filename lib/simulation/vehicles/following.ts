// How a simulated vehicle behaves in a FollowReference maneuver.
import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance } from '#lib/core/geo/point';
import { PROXIMITY, REFERENCE } from '#lib/protocols/imc/constants';
import type { Fields, MessageOf } from '#lib/protocols/imc/message';
import { DEGREE } from '#lib/core/numerics/scalar';
import type { Motion, Target } from './hull.js';

export interface Following {
  target?: Target;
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
  maxDepth: number,
  motion: Motion,
): Partial<Fields<'FollowRefState'>> {
  const { flags, lat, lon, speed, z } = reference.fields;
  const target = (following.target = { ...(following.target ?? motion) });
  if (flags & REFERENCE.location)
    Object.assign(target, frame.toPoint({ lat: lat / DEGREE, lon: lon / DEGREE }));
  if (flags & REFERENCE.speed && speed?.type === 'DesiredSpeed') target.speed = speed.fields.value;
  if (flags & REFERENCE.z && z?.type === 'DesiredZ')
    target.depth = Math.min(z.fields.value, Math.max(0, maxDepth - 1));
  const near =
    (distance(motion, target) < 15 ? PROXIMITY.xyNear : 0) |
    (Math.abs(motion.depth - target.depth) < 1 ? PROXIMITY.zNear : 0);
  following.silence = 0;
  following.isLoitering = (near & PROXIMITY.xyNear) !== 0;
  const state = following.isLoitering ? (target.depth > 0 ? STATE.loitering : STATE.hovering) : STATE.going;
  return { reference, state, proximity: near || PROXIMITY.far };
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
