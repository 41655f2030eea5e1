import { cross, moved, type Point, type Position, towards } from '#lib/core/geo/point';
import { clamp, DEGREE, wrapAngle } from '#lib/core/numerics/scalar';
import type { Vehicle } from '../vehicle.js';

/** Angles are degrees, and pitch is positive going down. Speed is through the water. */
export interface Motion extends Position {
  heading: number;
  pitch: number;
  speed: number;
  /** From −1 to 1, the tightest turn to starboard. */
  rudder: number;
  /** The speed that the motor is set for, and what has been added to that for falling short. */
  throttle: number;
  trim: number;
  /** Seconds since the motor last ran, if it has. */
  idle: number;
}

/** What the autopilot is asked for. The course is over the ground. */
export interface Helm {
  course: number;
  depth: number;
  speed: number;
}

export type Body = Pick<Vehicle, 'hull' | 'maxPitch' | 'current'>;

// The constants here and in hull.ts are fitted together, to flights of DUNE's own simulator.

/** Seconds in a step. */
export const TIME_STEP = 0.5;
/** The rate at which speed follows the motor, each second. */
const PICK_UP = 0.87;
/** A coasting vehicle's deceleration is linear · u + square · u². */
const DRAG = { linear: 0.092, square: 0.154 };
/** The motor's least and greatest setting, unless the commanded speed is beyond them. */
const THROTTLE = { least: 0.26, most: 1.5 };
const MOST_TRIM = 0.33;
/** The rudder is hard over at this many degrees off course. */
const FULL_RUDDER = 11.2;
/** Radians of pitch for each metre of depth error, and for each metre a second of sinking. */
const PITCH_GAIN = { depth: 0.31, rate: 0.62 };
/** A coasting vehicle drops its nose by this many degrees for each metre a second, within about these seconds. */
const NOSE_DOWN = 13.4;
const LEVELLING = 7;
/** Below this speed the fins cannot pull a vehicle under. */
const DIVING_SPEED = 0.375;

/** A vehicle that is going straight and level, or lying still. What `known` gives is kept. */
export function motionFrom(known: Position & Partial<Motion>): Motion {
  const { east, north, depth, heading = 0, pitch = 0, speed = 0, rudder = 0, trim = 0, idle = 0 } = known;
  const throttle = known.throttle ?? speed;
  return { east, north, depth: Math.max(0, depth), heading, pitch, speed, rudder, throttle, trim, idle };
}

/** One step under power, or adrift and floating up if there is no helm. `hand` settles which way it turns about. */
export function advance(motion: Motion, body: Body, helm: Helm | undefined, hand = 0): Motion {
  const { hull, current } = body;
  const { throttle, trim, speed, idle } = drive(motion, body, helm);
  const run = ((motion.speed + speed) / 2) * TIME_STEP;
  const response = 1 - Math.exp(-run / hull.rudderLag);

  const error = helm ? headingError(motion, helm, current, hand) : 0;
  // A fast or nimble vehicle would otherwise turn past its course within one step.
  const fullRudder = Math.max(FULL_RUDDER, (0.8 * run) / hull.turnRadius / DEGREE);
  const rudder = motion.rudder + response * (clamp(error / fullRudder, -1, 1) - motion.rudder);
  const turn = (rudder * run) / hull.turnRadius / DEGREE;
  const pitch = helm
    ? motion.pitch +
      (1 - Math.exp(-run / hull.finLag)) * (pitchFor(motion, helm, body.maxPitch) - motion.pitch)
    : motion.pitch +
      (TIME_STEP / LEVELLING) * (motion.depth > 0 ? NOSE_DOWN * speed - motion.pitch : -motion.pitch);

  const isHeldUp = motion.depth === 0 && speed < Math.min(DIVING_SPEED, (helm?.speed ?? Infinity) / 2);
  // Under way, the fins make up for most of the buoyancy.
  const rise = hull.floatRate * TIME_STEP * (helm ? Math.abs(pitch) / 24 : 1);
  const sink = isHeldUp ? 0 : run * Math.sin(pitch * DEGREE) - rise;
  const ahead = moved(motion, towards(motion.heading + turn / 2), run * Math.cos(pitch * DEGREE));
  const { east, north } = moved(ahead, current, TIME_STEP);
  const [depth, heading] = [Math.max(0, motion.depth + sink), wrapAngle(motion.heading + turn)];
  return { east, north, depth, heading, pitch, speed, rudder, throttle, trim, idle };
}

function drive(
  motion: Motion,
  { hull }: Body,
  helm: Helm | undefined,
): Pick<Motion, 'throttle' | 'trim' | 'speed' | 'idle'> {
  if (!helm) {
    const speed = motion.speed * Math.exp(-(DRAG.linear + DRAG.square * motion.speed) * TIME_STEP);
    return { throttle: 0, trim: 0, speed, idle: motion.idle + (motion.speed > 0 ? TIME_STEP : 0) };
  }
  // DUNE's speed loop counts a pause as part of its next step, so after a rest it starts at full power.
  const lapse = TIME_STEP + motion.idle;
  const trim = clamp(
    motion.trim + hull.trimRate * (helm.speed - motion.speed) * lapse,
    -MOST_TRIM,
    MOST_TRIM,
  );
  // A faster vehicle has a stronger motor.
  const change = hull.acceleration * Math.max(1, helm.speed / 1.5) * lapse;
  const setting = clamp(helm.speed + trim, motion.throttle - change, motion.throttle + change);
  const throttle = clamp(setting, Math.min(THROTTLE.least, helm.speed), Math.max(THROTTLE.most, helm.speed));
  const settled = hull.overdrive * throttle * (1 - hull.turnLoss * motion.rudder ** 2);
  return {
    throttle,
    trim,
    speed: settled + (motion.speed - settled) * Math.exp(-PICK_UP * TIME_STEP),
    idle: 0,
  };
}

/** It heads up into the current by enough to make its course good. */
function headingError(
  { heading, speed: made }: Motion,
  { course, speed: wanted }: Helm,
  current: Point,
  hand: number,
): number {
  const speed = Math.max(made, wanted / 2);
  const crab = Math.asin(clamp(cross(towards(course), current) / (speed || 1), -1, 1)) / DEGREE;
  const error = wrapAngle(course + crab - heading);
  return hand !== 0 && Math.abs(error) > 150 ? 180 * hand : error;
}

/** It heads for its depth at once, at the pitch limit. */
function pitchFor({ depth, pitch, speed }: Motion, helm: Helm, maxPitch: number): number {
  const sinking = Math.min(speed, 2) * Math.sin(pitch * DEGREE);
  // A faster vehicle starts to level out sooner.
  const wanted =
    (PITCH_GAIN.depth * (helm.depth - depth)) / Math.max(1, speed / 2) - PITCH_GAIN.rate * sinking;
  return helm.depth === 0 && depth < 0.3
    ? -Math.min(10, maxPitch)
    : clamp(wanted / DEGREE, -maxPitch, maxPitch);
}
