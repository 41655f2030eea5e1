import { distance, type Point, type Position } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { DEGREE } from '#lib/core/numerics/scalar';
import { legCost, pathCost, routeCost } from './budget.js';
import type { Chart } from './chart.js';
import { type Course, type Departure, layCourse } from './motion/course.js';
import { gapTo, trafficFault } from './traffic.js';
import { AWASH, type Vehicle } from './vehicle.js';

export interface Passage extends Departure {
  /** Metres of the budget already used. */
  travelled: number;
  /** Metres by which a leg must pass a corner. Strategies keep the whole margin of their own accord. */
  berth?: number;
}

/** A vehicle that has drifted further than this out of safe water is not steered: we know nothing of the water there. */
const MAX_REENTRY = 100;
/** The vehicles' path controller fails a plan with a longer leg. */
export const MAX_LEG = 25_000;

/** Why the path is refused, or undefined if it is safe. */
export function checkPath(passage: Passage, waypoints: readonly Position[]): string | undefined {
  const course = safeCourse(passage, waypoints);
  return typeof course === 'string' ? course : undefined;
}

/** The last gate before any command: the legs as they are drawn, and then as they would be flown. Text is a refusal. */
export function safeCourse(passage: Passage, waypoints: readonly Position[]): Course | string {
  for (const [k, to] of waypoints.entries()) {
    const from = k === 0 ? passage.from : waypoints[k - 1];
    const fault =
      waterFault(passage.chart, from, to, passage.berth) ??
      fenceFault(passage.vehicle, from, to) ??
      motionFault(passage.vehicle, from, to) ??
      seabedFault(passage.chart, from, to);
    if (fault) return `Leg ${k + 1} ${fault}.`;
  }
  const { traffic = [], from, vehicle } = passage;
  // Getting out of a ship's way is worth a little more than the budget has.
  const isEvading = traffic.some(
    (zone) => gapTo(zone, from) < zone.radius && pathCost(vehicle, from, waypoints) < 4 * zone.radius,
  );
  return (
    trafficFault(traffic, from, waypoints) ??
    (isEvading ? undefined : budgetFault(passage, waypoints)) ??
    layCourse(passage, waypoints)
  );
}

/** Only the vehicle's own position can be unsafe at the start of a leg. It may then come back by a short way. */
export function waterFault({ water }: Chart, from: Point, to: Point, berth = 0): string | undefined {
  const ending = water.hazardAt(to);
  if (ending) return `ends ${ending}`;
  const length = distance(from, to);
  const starting = water.hazardAt(from);
  const allowance = starting ? Math.min(MAX_REENTRY, 2 * water.clearance(from, from, MAX_REENTRY) + 10) : 0;
  const unsafe = water
    .stretches(from, to)
    .find((stretch) => stretch.hazard && !(stretch.from === 0 && stretch.to * length <= allowance));
  if (!unsafe?.hazard) return starting ? undefined : grazeFault(water, from, to, berth);
  if (starting && unsafe.from === 0) {
    return `starts ${starting} and is not back in safe water within ${allowance.toFixed(0)} m`;
  }
  return `passes ${unsafe.hazard} after ${(unsafe.from * length).toFixed(0)} m`;
}

/** A leg that only just clears a corner is across it once the vehicle has moved or drifted a metre. */
function grazeFault(water: SafeWater, from: Point, to: Point, berth: number): string | undefined {
  const needed = Math.min(berth, ...[from, to].map((end) => water.clearance(end, end, 2 * berth) / 2));
  const gap = water.clearance(from, to, needed);
  return gap < needed
    ? `passes ${gap.toFixed(1)} m from a corner of the area or of a keep-out, and must keep ${needed.toFixed(1)} m off`
    : undefined;
}

/** An autopilot takes a target beyond its fence, and stops short without a word. */
function fenceFault({ fence }: Vehicle, from: Point, to: Point): string | undefined {
  const isBlocked = fence && (fence.hazardAt(from) ? fence.hazardAt(to) : !fence.holds(from, to));
  return isBlocked
    ? "crosses the vehicle's fence, which has fewer corners than the area and lies inside it"
    : undefined;
}

export function motionFault(
  { maxDepth, maxPitch }: Vehicle,
  from: Position,
  to: Position,
): string | undefined {
  if (!(to.depth >= 0 && to.depth <= maxDepth)) {
    return `goes to a depth of ${to.depth} m, and the vehicle is limited to between 0 and ${maxDepth} m`;
  }
  const length = distance(from, to);
  if (length > MAX_LEG) return `is ${length.toFixed(0)} m long, and the limit is ${MAX_LEG} m`;
  // At the surface a depth sensor reads a little above or below zero; that is no climb.
  const start = to.depth === 0 && from.depth < AWASH ? 0 : Math.max(0, from.depth);
  const pitch = Math.atan2(Math.abs(to.depth - start), length) / DEGREE;
  return pitch > maxPitch + 1e-6
    ? `needs a pitch of ${pitch.toFixed(1)}°, and the limit is ${maxPitch}°`
    : undefined;
}

/** A vehicle that is already too close may still climb away, or cross back to safe water at the surface. */
function seabedFault({ seabed, water }: Chart, from: Position, to: Position): string | undefined {
  if (!seabed) return undefined;
  const soundings = seabed.soundings(from, to);
  const isClear = (point: Position): boolean => Math.max(0, point.depth) <= seabed.floorAt(point) + 1e-6;
  const isLeaving = !isClear(from) && to.depth <= Math.max(0, from.depth) && isClear(to);
  const checked = soundings.slice(isLeaving ? soundings.findIndex(isClear) : 0);
  const close = checked.find((point) => !isClear(point) && !(to.depth === 0 && water.hazardAt(point)));
  if (!close) return undefined;
  const [at, bottom] = [close.depth, seabed.depthAt(close)].map((depth) => depth.toFixed(1));
  return `is at ${at} m over a seabed at ${bottom} m after ${distance(from, close).toFixed(0)} m, and must keep ${seabed.clearance} m from it`;
}

function budgetFault(
  { chart, vehicle, from, travelled }: Passage,
  waypoints: readonly Position[],
): string | undefined {
  const last = waypoints.at(-1) ?? from;
  const length = pathCost(vehicle, from, waypoints);
  const onward = vehicle.end ? routeCost(chart, vehicle, last, vehicle.end) : 0;
  const left = vehicle.budget - travelled;
  if (onward === Infinity) return 'No safe route leads from the last waypoint to the end point.';
  if (length + onward <= left + 1e-6 || headsHome(chart, vehicle, from, waypoints)) return undefined;
  const then = vehicle.end ? ` and ${onward.toFixed(0)} m more to reach the end point` : '';
  return `The path needs ${length.toFixed(0)} m${then}, but ${Math.max(0, left).toFixed(0)} m of the budget is left.`;
}

/** A spent budget must never strand a vehicle, so a path with no detour from the way home always passes. */
function headsHome(chart: Chart, vehicle: Vehicle, from: Position, waypoints: readonly Position[]): boolean {
  const last = waypoints.at(-1) ?? from;
  const detour = 4 * vehicle.separation;
  const home = vehicle.end ?? vehicle.start;
  const entry = chart.water.hazardAt(from) ? (waypoints.at(0) ?? from) : from;
  const direct = legCost(vehicle, from, entry) + routeCost(chart, vehicle, entry, home);
  const onward = routeCost(chart, vehicle, last, home);
  return (
    Number.isFinite(direct) &&
    onward < direct &&
    pathCost(vehicle, from, waypoints) + onward <= 1.02 * direct + 10 + detour
  );
}
