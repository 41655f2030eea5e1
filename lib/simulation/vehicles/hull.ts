import {
  bearingOf,
  distance,
  moved,
  type Point,
  type Position,
  towards,
  vectorTo,
} from '#lib/core/geo/point';
import { clamp, DEGREE, wrapAngle } from '#lib/core/numerics/scalar';

/** A simulated vehicle's motion. Angles are degrees, and pitch is positive going down. */
export interface Motion extends Position {
  heading: number;
  pitch: number;
  speed: number;
}

export type Target = Position & { speed: number };

export interface Hull {
  maxPitch: number;
  turnRadius: number;
  /** Metres a second. */
  current: Point;
}

export const AUV_TURN_RADIUS = 6;
const ACCELERATION = 0.3;
const FLOAT_RATE = 0.1;

/** One time step under power towards a target, or adrift and floating up if there is none. */
export function advanceMotion(motion: Motion, hull: Hull, target: Target | undefined, dt: number): Motion {
  const speed = clamp(target?.speed ?? 0, motion.speed - ACCELERATION * dt, motion.speed + ACCELERATION * dt);
  const run = speed * dt;
  let { heading } = motion;
  let pitch = 0;
  if (target) {
    const maxTurn = run / hull.turnRadius / DEGREE;
    heading += clamp(wrapAngle(bearingOf(vectorTo(motion, target)) - heading), -maxTurn, maxTurn);
    // A leg counts as done some way short of its end, so the depth is reached by then.
    const remaining = Math.max(distance(motion, target) - arrivalRadius(target.speed), 2 * run, 1);
    pitch = clamp(Math.atan2(target.depth - motion.depth, remaining) / DEGREE, -hull.maxPitch, hull.maxPitch);
  }
  const sink = target ? run * Math.sin(pitch * DEGREE) : -FLOAT_RATE * dt;
  const point = moved(moved(motion, towards(heading), run * Math.cos(pitch * DEGREE)), hull.current, dt);
  return {
    east: point.east,
    north: point.north,
    depth: Math.max(0, motion.depth + sink),
    heading: wrapAngle(heading),
    pitch,
    speed,
  };
}

/** Five seconds of travel, and never so little that the vehicle could circle the point for ever. */
export function arrivalRadius(speed: number): number {
  return Math.max(5 * speed, AUV_TURN_RADIUS + 1);
}
