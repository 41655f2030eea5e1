import { distance, type Point, type Position } from '#lib/core/geo/point';
import { aboveSeabed } from './above-seabed.js';
import { pathCost } from './budget.js';
import { cellsAlong } from './choose.js';
import { cutAt, inLegsOf } from './cut-path.js';
import { checkPath, MAX_LEG, waterFault } from './safety-check.js';
import type { Candidate, Memory, Mission, Situation, Step, Strategy } from './strategy.js';
import { gapTo, trafficFault, type Zone } from './traffic.js';
import { headForDepth, plannedSlope, reachableDepths } from './vehicle.js';

export interface Horizon {
  /** Steps are added until the plan is this long. Zero gives a single step. */
  aim: number;
  /** The plan is cut here, for a vehicle that must surface. */
  limit: number;
  /** A vehicle this close to its end point has arrived. */
  arrival: number;
}

export interface Going extends Memory, Pick<Step, 'waypoints' | 'isReadAtEndOnly'> {
  outcome: 'go';
  reason: string;
  /** Those of its first step. */
  candidates: Candidate[];
}

/** With any outcome but `go`, the vehicle holds where it is. */
export type Plan = Going | { outcome: 'finished' | 'waiting' | 'blocked' | 'failed'; reason: string };

/** Where a plan starts from. */
export type Outset = Omit<Situation, 'chart'> & { traffic: readonly Zone[] };

/** A fine lattice would otherwise make plans that are slow to compute and large to send. */
const MAX_STEPS = 40;
/** Seconds that a plan aims to last, unless the vehicle says how often it surfaces. */
const DIVE_TIME = 120;
/** A vehicle that is holding station stays well within this many metres of the spot. */
const ARRIVAL = 30;
const WAITING: Plan = { outcome: 'waiting', reason: 'A ship or another vehicle is in the way.' };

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
  outset: Outset,
  horizon: Horizon,
): Promise<Plan> {
  const { traffic, position, travelled } = outset;
  const start = { ...outset, chart: mission.chart.avoiding(traffic) };
  const plan = await choosePlan(mission, strategy, start, horizon);
  if (plan.outcome !== 'go') return plan;
  plan.waypoints = aboveSeabed(mission, position, inLegsOf(MAX_LEG, position, plan.waypoints));
  const fault = checkPath({ ...mission, from: position, travelled, traffic }, plan.waypoints);
  return fault ? { outcome: 'blocked', reason: fault } : plan;
}

async function choosePlan(
  mission: Mission,
  strategy: Strategy,
  start: Situation & Outset,
  horizon: Horizon,
): Promise<Plan> {
  const { chart, position, traffic } = start;
  const isInShipsWay = traffic.some((zone) => zone.isShip && gapTo(zone, position) < zone.radius);
  if (isInShipsWay || mission.chart.water.hazardAt(position)) return getClear(mission, start);
  const isHemmedIn = chart.water.hazardAt(position) !== undefined;
  const sampling = isHemmedIn ? undefined : await sample(mission, strategy, start, horizon);
  if (sampling) return sampling;
  // Traffic passes, so it must not be taken for the end of the mission.
  const isOnlyTraffic = traffic.length > 0 && (await strategy({ ...start, chart: mission.chart }));
  if (!isOnlyTraffic) return goHome(mission, start, horizon);
  return isHemmedIn ? getClear(mission, start) : WAITING;
}

function going(reason: string, waypoints: Position[], { progress, tour }: Memory): Going {
  return { outcome: 'go', reason, waypoints, progress, tour, candidates: [] };
}

/** The situation once the vehicle has made a step. */
export function after<Before extends Omit<Situation, 'chart'>>(
  { chart, vehicle }: Mission,
  situation: Before,
  { waypoints, progress, tour }: Step,
): Before {
  return {
    ...situation,
    position: waypoints[waypoints.length - 1],
    previous: waypoints.length > 1 ? waypoints[waypoints.length - 2] : situation.position,
    travelled: situation.travelled + pathCost(vehicle, situation.position, waypoints),
    pending: [...situation.pending, ...cellsAlong(chart.lattice, situation.position, waypoints)],
    progress: progress ?? situation.progress,
    tour: tour ?? [],
  };
}

async function sample(
  mission: Mission,
  strategy: Strategy,
  start: Situation,
  { aim, limit }: Horizon,
): Promise<Plan | undefined> {
  const steps: Step[] = [];
  let situation = start;
  do {
    const step = await strategy(situation);
    if (!step) break;
    const next = after(mission, situation, step);
    if (next.travelled - start.travelled > limit) {
      if (steps.length === 0)
        steps.push({ ...step, waypoints: cutAt(start.position, step.waypoints, limit)[0] });
      break;
    }
    steps.push(step);
    situation = next;
  } while (situation.travelled - start.travelled < aim && steps.length < MAX_STEPS);
  if (steps.length === 0) return undefined;
  const { candidates = [], isReadAtEndOnly } = steps[0];
  return {
    ...going(
      'Sampling.',
      steps.flatMap((step) => step.waypoints),
      situation,
    ),
    candidates,
    isReadAtEndOnly,
  };
}

function goHome(mission: Mission, start: Situation & Outset, { arrival, limit }: Horizon): Plan {
  const { vehicle, chart } = mission;
  const { position, traffic } = start;
  const { end } = vehicle;
  if (!end) return { outcome: 'finished', reason: 'The strategy has no step left within the budget.' };
  if (distance(position, end) <= arrival) return { outcome: 'finished', reason: 'At the end point.' };
  // Vehicles that share an end point stop as near to it as their separation lets them.
  const isTaken = traffic.some(
    (zone) =>
      !zone.isShip &&
      distance(zone.from, zone.to) === 0 &&
      gapTo(zone, end) < 1.1 * zone.radius + chart.margin,
  );
  const berth = isTaken ? start.chart.nearestWaypoints(end, 1).at(0) : end;
  if (berth && isTaken && distance(position, end) <= distance(berth, end) + ARRIVAL) {
    return { outcome: 'finished', reason: 'Next to the end point, where another vehicle is.' };
  }
  const route = berth && (start.chart.router.route(position, berth) ?? chart.router.route(position, berth));
  if (!route) return { outcome: 'blocked', reason: 'No safe route leads to the end point.' };
  const [waypoints] = cutAt(position, headForDepth(vehicle, position, route, 0), limit);
  return trafficFault(traffic, position, waypoints)
    ? WAITING
    : going('Heading for the end point.', waypoints, { ...start, tour: [] });
}

/** Makes for the nearest open water, from outside the area or from too close to traffic. */
function getClear(mission: Mission, start: Situation & Outset): Plan {
  const { position, traffic } = start;
  const isOpen = (point: Point): boolean =>
    !waterFault(mission.chart, position, point) && !trafficFault(traffic, position, [point]);
  const exit = start.chart.nearestWaypoints(position, 60).find(isOpen);
  const hazard = mission.chart.water.hazardAt(position);
  if (exit)
    return going(
      hazard ? 'Returning to safe water.' : 'Keeping clear of traffic.',
      headForDepth(mission.vehicle, position, [exit], 0),
      start,
    );
  return hazard
    ? {
        outcome: 'blocked',
        reason: `The vehicle is ${hazard}, too far to steer back. Bring it into the area.`,
      }
    : WAITING;
}
