import { distance, pathLength, type Position, positionBetween } from '#lib/geo/point';
import { aboveSeabed } from './above-seabed.js';
import { checkPath, waterFault } from './safety-check.js';
import type { Mission, Situation, Step, Strategy } from './strategy.js';
import { headForDepth, plannedSlope, reachableDepths } from './vehicle.js';

export interface Horizon {
  /** Steps are added until the plan is this long. Zero gives a single step. */
  aim: number;
  /** The plan is cut here, for a vehicle that must surface. */
  limit: number;
  /** A vehicle this close to its end point has arrived. */
  arrival: number;
}

export type Plan =
  ({ outcome: 'go'; reason: string } & Step) | { outcome: 'finished' | 'blocked'; reason: string };

/** A fine lattice would otherwise make plans that are slow to compute and large to send. */
const MAX_STEPS = 40;
/** Seconds that a plan aims to last, unless the vehicle says how often it surfaces. */
const DIVE_TIME = 120;
/** A vehicle that is holding station stays well within this many metres of the spot. */
const ARRIVAL = 30;

/** For a vehicle that surfaces after each plan: long enough, at least, to reach the deepest layer and return. */
export function divingHorizon({ chart, vehicle }: Mission): Horizon {
  const deepest = Math.max(...reachableDepths(vehicle, chart.lattice.shape.depths));
  const limit = (vehicle.surfaceEvery ?? Infinity) * vehicle.speed;
  const usual = Math.max(DIVE_TIME * vehicle.speed, (2 * deepest) / plannedSlope(vehicle));
  return { aim: Number.isFinite(limit) ? limit : usual, limit, arrival: ARRIVAL };
}

/** Strings a strategy's steps into a plan that passes the safety check, and heads home when they run out. */
export async function planAhead(
  mission: Mission,
  strategy: Strategy,
  start: Situation,
  horizon: Horizon,
): Promise<Plan> {
  const plan = mission.chart.water.hazardAt(start.position)
    ? comeBack(mission, start)
    : ((await sample(strategy, start, horizon)) ?? goHome(mission, start, horizon));
  if (plan.outcome !== 'go') return plan;
  plan.waypoints = aboveSeabed(mission, start.position, plan.waypoints);
  const fault = checkPath({ ...mission, from: start.position, travelled: start.travelled }, plan.waypoints);
  return fault ? { outcome: 'blocked', reason: fault } : plan;
}

/** The situation once the vehicle has made a step. */
export function after(situation: Situation, { waypoints, progress }: Step): Situation {
  return {
    position: waypoints[waypoints.length - 1],
    previous: waypoints.length > 1 ? waypoints[waypoints.length - 2] : situation.position,
    travelled: situation.travelled + pathLength(situation.position, waypoints),
    pending: [...situation.pending, ...waypoints],
    progress,
  };
}

async function sample(
  strategy: Strategy,
  start: Situation,
  { aim, limit }: Horizon,
): Promise<Plan | undefined> {
  const waypoints: Position[] = [];
  let situation = start;
  do {
    const step = await strategy(situation);
    if (!step) break;
    const next = after(situation, step);
    if (next.travelled - start.travelled > limit) {
      if (waypoints.length === 0) waypoints.push(...cutAt(start.position, step.waypoints, limit));
      break;
    }
    waypoints.push(...step.waypoints);
    situation = next;
  } while (situation.travelled - start.travelled < aim && waypoints.length < MAX_STEPS);
  if (waypoints.length === 0) return undefined;
  return { outcome: 'go', waypoints, progress: situation.progress, reason: 'Sampling.' };
}

function goHome({ chart, vehicle }: Mission, { position, progress }: Situation, horizon: Horizon): Plan {
  if (!vehicle.end)
    return { outcome: 'finished', reason: 'The strategy has no step left within the budget.' };
  if (distance(position, vehicle.end) <= horizon.arrival)
    return { outcome: 'finished', reason: 'At the end point.' };
  const route = chart.router.route(position, vehicle.end);
  if (!route) return { outcome: 'blocked', reason: 'No safe route leads to the end point.' };
  const waypoints = cutAt(position, headForDepth(vehicle, position, route, 0), horizon.limit);
  return { outcome: 'go', waypoints, progress, reason: 'Heading for the end point.' };
}

function comeBack({ chart, vehicle }: Mission, { position, progress }: Situation): Plan {
  const entry = chart
    .nearestWaypoints(position, 20)
    .find((waypoint) => !waterFault(chart, position, waypoint));
  if (!entry) {
    const hazard = chart.water.hazardAt(position) ?? '';
    return {
      outcome: 'blocked',
      reason: `The vehicle is ${hazard}, too far to steer back. Bring it into the area.`,
    };
  }
  const waypoints = headForDepth(vehicle, position, [entry], 0);
  return { outcome: 'go', waypoints, progress, reason: 'Returning to safe water.' };
}

function cutAt(from: Position, path: readonly Position[], length: number): Position[] {
  const kept: Position[] = [];
  for (const to of path) {
    const at = kept.at(-1) ?? from;
    const leg = distance(at, to);
    if (leg > length) return [...kept, positionBetween(at, to, length / leg)];
    kept.push(to);
    length -= leg;
  }
  return kept;
}
