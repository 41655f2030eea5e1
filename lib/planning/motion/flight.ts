import { distance, moved, type Point, type Position, vectorTo } from '#lib/core/geo/point';
import { legCost } from '../budget.js';
import type { Guidance, Vehicle } from '../vehicle.js';
import { advance, type Helm, type Motion, TIME_STEP } from './dynamics.js';
import { hasArrived, helmAlong, helmAround, LOITER_RADIUS, offsetsOn, type Target } from './guidance.js';

/** One of the ways in which the same orders may be flown. */
export interface Manner {
  guidance: Guidance;
  /** Which way it turns about: 1 is to starboard, and 0 whichever is shorter. */
  hand: number;
  /** Seconds for which it carries on before the orders reach it. */
  delay: number;
  /** How much sooner than its hull says it takes a leg as done: 1 by default. */
  haste?: number;
  /** Where the first leg's line starts, if not where the vehicle is. */
  lineFrom?: Point;
}

/** A moment of a flight. */
export interface Trace {
  motion: Motion;
  /** The index of the waypoint that it is making for. */
  leg: number;
  /** Since the start. */
  metres: number;
  seconds: number;
}

/** Steps in which a leg that is no longer being closed on is given up, so that no setting can make a flight endless. */
const MAX_STEPS = 20_000;

/**
 * A command may arrive a little late, and a reversal may go either way. A short leg of `route` may be flown or passed
 * over, for a slight difference in speed, and the next turn is then quite another.
 */
export function mannersOf({ guidance, hull, speed }: Vehicle, route: readonly Point[] = []): Manner[] {
  const short = 3 * hull.arrivalTime * speed;
  const hasShortLeg = route.some((point, k) => k > 0 && distance(route[k - 1], point) < short);
  return guidance.flatMap((kind) => [
    { guidance: kind, hand: 1, delay: 0 },
    { guidance: kind, hand: -1, delay: 1.5 },
    ...(hasShortLeg ? [1.15, 0.85] : []).map((haste) => ({ guidance: kind, hand: 0, delay: 0, haste })),
  ]);
}

export function setOut(vehicle: Vehicle, motion: Motion, { delay }: Manner): Trace[] {
  const track = [{ motion, leg: 0, metres: 0, seconds: 0 }];
  const helm = {
    course: motion.heading,
    depth: motion.depth,
    speed: Math.min(vehicle.speed, motion.throttle),
  };
  for (let last = track[0]; last.seconds < delay; track.push(last))
    last = next(last, advance(last.motion, vehicle, helm.speed > 0 ? helm : undefined), TIME_STEP);
  return track;
}

/** The track through the waypoints, after `start`. The first leg's line runs from `from`. */
export function fly(
  vehicle: Vehicle,
  start: Trace,
  from: Point,
  waypoints: readonly Position[],
  manner: Manner,
): Trace[] {
  const track: Trace[] = [];
  for (const [k, to] of waypoints.entries()) {
    const last = { ...(track.at(-1) ?? start), leg: start.leg + k };
    // Short strides at first, where a vehicle may be close to an edge.
    const stride = ({ metres }: Trace): number => Math.max(4, metres - 300);
    for (const trace of flyLeg(vehicle, last, k === 0 ? from : waypoints[k - 1], to, manner, stride))
      track.push(trace);
  }
  return track;
}

/** Step by step through turns and changes of depth, and in strides once it is settled on its line. */
export function* flyLeg(
  vehicle: Vehicle,
  start: Trace,
  previous: Point,
  waypoint: Position,
  { guidance, hand, haste = 1 }: Manner,
  stride: (at: Trace) => number,
): Generator<Trace> {
  const { speed } = vehicle;
  const hull =
    haste === 1 ? vehicle.hull : { ...vehicle.hull, arrivalTime: haste * vehicle.hull.arrivalTime };
  const to = { east: waypoint.east, north: waypoint.north, depth: waypoint.depth, speed };
  const isLed = guidance === 'reference';
  const line = isLed ? start.motion : previous;
  const reach = Math.max(1.25 * hull.arrivalTime * speed, isLed ? hull.leadRadius : 0);
  let [trace, steps, isCircling] = [start, 0, false];
  while (steps < MAX_STEPS) {
    const { motion } = trace;
    const from = isLed && hull.isPursuing ? motion : line;
    const isNear = distance(motion, to) < hull.leadRadius;
    if (isLed ? isNear && Math.abs(motion.depth - to.depth) < 1 : hasArrived(motion, from, to, hull)) return;
    isCircling ||= isLed && isNear && (trace === start || hasArrived(motion, from, to, hull));
    const { toGo, off } = offsetsOn(motion, from, to);
    const isSettled =
      Math.abs(off) < 0.1 &&
      Math.abs(motion.rudder) < 0.01 &&
      Math.abs(motion.depth - to.depth) < 0.02 &&
      motion.speed > 0.95 * speed;
    const run = Math.min(stride(trace), toGo - reach);
    if (isSettled && trace !== start && run > speed) trace = cruise(vehicle, trace, from, to, run);
    else {
      const helm: Helm = isCircling
        ? helmAround(motion, to, LOITER_RADIUS, hull)
        : helmAlong(motion, from, to, hull);
      trace = next(trace, advance(motion, vehicle, helm, hand), TIME_STEP);
      steps++;
    }
    yield trace;
  }
}

/** What it gained in speed at the start wears off as exp(−trimRate · t). */
function cruise(vehicle: Vehicle, trace: Trace, from: Point, to: Target, run: number): Trace {
  const { motion } = trace;
  const end = moved(motion, vectorTo(from, to), run / distance(from, to));
  const cost = legCost(vehicle, motion, end);
  const { overdrive, trimRate } = vehicle.hull;
  const decay = (overdrive * trimRate * cost) / to.speed;
  const excess = overdrive * (to.speed + motion.trim) - to.speed;
  const left = excess * Math.exp(-decay);
  const gain = Math.min(motion.speed - to.speed, decay > 0 ? (excess - left) / decay : 0);
  const speed = Math.min(motion.speed, to.speed + left);
  const trim = (to.speed + left) / overdrive - to.speed;
  return next(
    trace,
    { ...motion, ...end, speed, throttle: speed / overdrive, trim },
    cost / (to.speed + gain),
  );
}

function next({ motion: before, leg, metres, seconds }: Trace, motion: Motion, lapse: number): Trace {
  return { motion, leg, metres: metres + distance(before, motion), seconds: seconds + lapse };
}
