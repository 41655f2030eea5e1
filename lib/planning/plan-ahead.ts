import { distance, type Point, type Position } from '#lib/core/geo/point';
import { aboveSeabed } from './above-seabed.js';
import { pathCost } from './budget.js';
import { cutAt, inLegsOf } from './cut-path.js';
import { expectedReadings } from './expected-readings.js';
import type { Course, Departure } from './motion/course.js';
import { stationNear } from './motion/station.js';
import { MAX_LEG, safeCourse, waterFault } from './safety-check.js';
import type { Candidate, Memory, Mission, Situation, Step, Strategy } from './strategy.js';
import { surfacingLeg } from './surfacing-leg.js';
import { gapTo, trafficFault, type Zone } from './traffic.js';
import { climbRun, headForDepth, plannedSlope, reachableDepths } from './vehicle.js';

export interface Horizon extends Pick<Departure, 'ending'> {
  /** Steps are added until the plan is this long. Zero gives a single step. */
  aim: number;
  /** The plan is cut here, for a vehicle that must surface. */
  limit: number;
  /** A vehicle this close to its end point has arrived. */
  arrival: number;
}

export interface Going extends Memory, Pick<Step, 'waypoints' | 'tours' | 'isReadAtEndOnly'> {
  outcome: 'go';
  reason: string;
  /** Those of its first step. */
  candidates: Candidate[];
  course: Course;
}

/** A plan that has yet to be checked. */
type Draft = Omit<Going, 'course'>;

/** With any outcome but `go`, the vehicle holds where it is. */
export type Plan = Going | Pause;

interface Pause {
  outcome: 'finished' | 'waiting' | 'blocked' | 'failed';
  reason: string;
}

/** Where a plan starts from. */
export type Outset = Omit<Situation, 'chart'> & Pick<Departure, 'motion'> & { traffic: readonly Zone[] };

/** A fine lattice would otherwise make plans that are slow to compute and large to send. */
const MAX_STEPS = 40;
/** Seconds that a plan aims to last, unless the vehicle says how often it surfaces. */
const DIVE_TIME = 120;
/** A vehicle that is holding station stays well within this many metres of the spot. */
const ARRIVAL = 30;
const SAMPLING = 'Sampling.';
const WAITING: Pause = { outcome: 'waiting', reason: 'A ship or another vehicle is in the way.' };

/** For a vehicle that surfaces after each plan: long enough, at least, to reach the deepest layer and return. */
export function divingHorizon({ chart, vehicle }: Mission): Horizon {
  const deepest = Math.max(...reachableDepths(vehicle, chart.lattice.shape.depths));
  const whole = (vehicle.surfaceEvery ?? Infinity) * vehicle.speed;
  // The way up is part of the dive.
  const limit = deepest > 0 ? Math.max(whole / 2, whole - climbRun(vehicle, deepest)) : whole;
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
  const { traffic, position, travelled, motion } = outset;
  const start = { ...outset, chart: mission.chart.avoiding(traffic) };
  const passage = { ...mission, from: position, motion, travelled, traffic, ending: horizon.ending };
  let firstFault: string | undefined;
  for (const draft of await chooseDrafts(mission, strategy, start, horizon)) {
    if (draft.outcome !== 'go') return firstFault ? { outcome: 'blocked', reason: firstFault } : draft;
    const legs = aboveSeabed(mission, position, inLegsOf(MAX_LEG, position, draft.waypoints));
    const isToSurface = (horizon.ending ?? 'surface') === 'surface';
    const climb = isToSurface ? surfacingLeg(mission, start, legs, draft.tour) : undefined;
    for (const waypoints of climb ? [[...legs, climb], legs] : [legs]) {
      const course = safeCourse({ ...passage, mustEnd: draft.reason !== SAMPLING }, waypoints);
      if (typeof course !== 'string') return { ...draft, waypoints, course };
      firstFault ??= course;
    }
  }
  return { outcome: 'blocked', reason: firstFault ?? 'No plan is safe.' };
}

/** The best first. Each of the others is for when those before it cannot be flown. */
async function chooseDrafts(
  mission: Mission,
  strategy: Strategy,
  start: Situation & Outset,
  horizon: Horizon,
): Promise<(Draft | Pause)[]> {
  const { chart, position, traffic } = start;
  const isInShipsWay = traffic.some((zone) => zone.isShip && gapTo(zone, position) < zone.radius);
  if (isInShipsWay || mission.chart.water.hazardAt(position)) return getClear(mission, start);
  const isHemmedIn = chart.water.hazardAt(position) !== undefined;
  const sampling = isHemmedIn ? [] : await sample(mission, strategy, start, horizon);
  if (sampling.length > 0) return sampling;
  // Traffic passes, so it must not be taken for the end of the mission.
  const isOnlyTraffic = traffic.length > 0 && (await strategy({ ...start, chart: mission.chart }));
  if (!isOnlyTraffic) return [goHome(mission, start, horizon)];
  return isHemmedIn ? getClear(mission, start) : [WAITING];
}

function going(reason: string, waypoints: Position[], { progress, tour }: Memory): Draft {
  return { outcome: 'go', reason, waypoints, progress, tour, candidates: [] };
}

/** The situation once the vehicle has made a step. */
export function after<Before extends Omit<Situation, 'chart'>>(
  { chart, vehicle, heard }: Mission,
  situation: Before,
  { waypoints, progress, tour }: Step,
): Before {
  // A vehicle that is never heard still spreads its own readings, for its log.
  const sampler = { chart, vehicle, heard: heard === 'nowhere' ? 'everywhere' : heard };
  return {
    ...situation,
    position: waypoints[waypoints.length - 1],
    previous: waypoints.length > 1 ? waypoints[waypoints.length - 2] : situation.position,
    travelled: situation.travelled + pathCost(vehicle, situation.position, waypoints),
    pending: [...situation.pending, ...expectedReadings(sampler, situation.position, waypoints)],
    progress: progress ?? situation.progress,
    tour: tour ?? [],
  };
}

/** The whole plan, then shorter ones, then the first step's other candidates. */
async function sample(
  mission: Mission,
  strategy: Strategy,
  start: Situation,
  { aim, limit, ending }: Horizon,
): Promise<Draft[]> {
  const drafts: Draft[] = [];
  let situation = start;
  const hasStation = (): boolean =>
    ending === 'none' || stationNear(mission.chart, mission.vehicle, situation.position).hasRoom;
  do {
    const wanted = aim - (situation.travelled - start.travelled);
    const step = await strategy({ ...situation, isContinuing: drafts.length > 0, wanted });
    if (!step) break;
    const next = after(mission, situation, step);
    const { candidates = [], tours, isReadAtEndOnly } = drafts.at(0) ?? step;
    const add = (waypoints: Position[], memory: Memory): number =>
      drafts.push({ ...going(SAMPLING, waypoints, memory), candidates, tours, isReadAtEndOnly });
    if (next.travelled - start.travelled > limit) {
      if (drafts.length === 0) add(cutAt(start.position, step.waypoints, limit)[0], situation);
      break;
    }
    situation = next;
    add([...(drafts.at(-1)?.waypoints ?? []), ...step.waypoints], situation);
    // It goes on through a strait, where it could not hold.
  } while (drafts.length < MAX_STEPS && (situation.travelled - start.travelled < aim || !hasStation()));
  const others = (drafts.at(0)?.candidates.slice(1) ?? []).map(({ waypoints }) => ({
    ...drafts[0],
    progress: start.progress,
    tour: [],
    waypoints: cutAt(start.position, waypoints, limit)[0],
  }));
  return [...drafts.toReversed(), ...others];
}

function goHome(
  mission: Mission,
  start: Situation & Outset,
  { arrival, limit, ending }: Horizon,
): Draft | Pause {
  const { vehicle, chart } = mission;
  const { position, traffic } = start;
  const { end } = vehicle;
  if (!end) return { outcome: 'finished', reason: 'The strategy has no step left within the budget.' };
  // It holds as near to the end point as it has room to.
  const station = ending === 'none' ? end : stationNear(chart, vehicle, end).at;
  if (Math.min(distance(position, end), distance(position, station)) <= arrival)
    return { outcome: 'finished', reason: 'At the end point.' };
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
function getClear(mission: Mission, start: Situation & Outset): (Draft | Pause)[] {
  const { position, traffic } = start;
  const isOpen = (point: Point): boolean =>
    !waterFault(mission.chart, position, point) && !trafficFault(traffic, position, [point]);
  const exits = start.chart.nearestWaypoints(position, 60).filter(isOpen).slice(0, 8);
  const hazard = mission.chart.water.hazardAt(position);
  const reason = hazard ? 'Returning to safe water.' : 'Keeping clear of traffic.';
  if (exits.length > 0)
    return exits.map((exit) => going(reason, headForDepth(mission.vehicle, position, [exit], 0), start));
  if (!hazard) return [WAITING];
  return [
    {
      outcome: 'blocked',
      reason: `The vehicle is ${hazard}, too far to steer back. Bring it into the area.`,
    },
  ];
}
