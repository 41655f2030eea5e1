import {
  bearingOf,
  distance,
  moved,
  pathLength,
  type Point,
  type Position,
  towards,
  vectorTo,
} from '#lib/core/geo/point';
import type { Chart } from '../chart.js';
import { trafficFault, type Zone } from '../traffic.js';
import { AWASH, climbRun, type Vehicle } from '../vehicle.js';
import { type Motion, motionFrom } from './dynamics.js';
import { fly, type Manner, mannersOf, setOut, type Trace } from './flight.js';
import { holdingReach } from './guidance.js';
import { stationNear } from './station.js';
import { type Breach, COMPASS, Sweep } from './sweep.js';
import { inSteps, type Mark, terraced } from './terraces.js';

/** What is really sent for a list of waypoints. */
export interface Course {
  /** The waypoints, with any lead out of a tight spot and any steps down a slope. */
  legs: Mark[];
  /** To the surface, and to the station. */
  wayUp: Position[];
  station: Point;
  /** Until it is there. */
  seconds: number;
}

export interface Departure {
  chart: Chart;
  vehicle: Vehicle;
  from: Position;
  /** What is known of how it is moving. By default it is heading for the first waypoint. */
  motion?: Partial<Motion>;
  /**
   * What follows the last waypoint: by default, holding at the surface. With `down` that is only a fallback, since
   * another plan is expected there, and with `none` another always comes.
   */
  ending?: 'surface' | 'down' | 'none';
  traffic?: readonly Zone[];
  /** The end of the plan before, if it is just arriving there. DUNE then starts the next line at that, as within a plan. */
  arrivingAt?: Point;
  /** It holds in the roomiest place that there is, even if that is too small. */
  mustEnd?: boolean;
}

/** An IMC frame holds about 630 Gotos. */
const MAX_LEGS = 500;
/** From this many metres a vehicle floats up in a few seconds. */
const NEARLY_UP = 0.7;
/** Degrees off its last leg, in the order that they are tried. */
export const TURNS = [0, 45, -45, 90, -90, 135, -135, 180];

/** A course through the waypoints that is safe as the vehicle flies it, or why there is none. */
export function layCourse(departure: Departure, waypoints: readonly Position[]): Course | string {
  const { chart, vehicle, from, ending, mustEnd } = departure;
  const marks = waypoints.map(({ east, north, depth }, waypoint) => ({ east, north, depth, waypoint }));
  const last = marks.at(-1) ?? { ...from, waypoint: 0 };
  if (vehicle.hull.isIdeal)
    return { legs: marks, wayUp: [], station: last, seconds: pathLength(from, marks) / vehicle.speed };
  const { at: station, hasRoom } =
    ending === 'none' ? { at: last, hasRoom: true } : stationNear(chart, vehicle, last);
  if (!hasRoom && !mustEnd) {
    const reach = holdingReach(vehicle.hull, vehicle.current).toFixed(0);
    return `There is no room to hold station near the last waypoint, which takes ${reach} m of safe water all round.`;
  }

  const pilotage = new Pilotage(departure, marks.at(0) ?? station, station);
  const direct = pilotage.attempt(marks);
  if (!('reason' in direct)) return direct;
  // A last waypoint that is too close to an edge is as good as reached at the station beside it.
  const endings = [
    marks,
    ...(distance(last, station) > 0 ? [[...marks.slice(0, -1), { ...last, ...station }]] : []),
  ];
  for (const [k, route] of endings.entries()) {
    const plain = k === 0 ? direct : pilotage.attempt(route);
    if (!('reason' in plain)) return plain;
    for (const lead of pilotage.leadsOut(route, plain)) {
      const course = pilotage.attempt([lead, ...route]);
      if (!('reason' in course)) return course;
    }
  }
  return `${direct.where} ${direct.reason}.`;
}

type Failure = Breach & { where: string };

/** Tries courses from one start to one station. */
class Pilotage {
  private readonly start: Motion;
  private readonly sweep: Sweep;

  constructor(
    private readonly departure: Departure,
    first: Point,
    private readonly station: Point,
  ) {
    const { chart, vehicle, from, motion } = departure;
    const heading = motion?.heading ?? bearingOf(vectorTo(from, first));
    // At the surface a depth sensor reads a little above or below zero.
    const depth = from.depth < AWASH ? 0 : from.depth;
    const speed = Math.min(Math.max(0, motion?.speed ?? (depth > 0 ? vehicle.speed : 0)), 2 * vehicle.speed);
    this.start = motionFrom({ ...from, depth, ...motion, heading, speed });
    this.sweep = new Sweep(chart, vehicle, this.start);
  }

  attempt(marks: Mark[]): Course | Failure {
    const { chart, vehicle, from, arrivingAt } = this.departure;
    const manners = mannersOf(vehicle, [from, ...marks]);
    if (arrivingAt && vehicle.guidance.includes('plans'))
      manners.push({ guidance: 'plans', hand: 0, delay: 0, lineFrom: arrivingAt });
    const plain = this.finish(marks, manners);
    if (!('reason' in plain) || !plain.isSeabed || !chart.seabed) return plain;
    const steps = inSteps(from, marks);
    const terraces = terraced(chart.seabed, vehicle, steps, marks, this.tracks(steps, manners));
    const stepped = terraces.length > MAX_LEGS ? plain : this.finish(terraces, manners);
    return 'reason' in stepped ? plain : stepped;
  }

  /** First waypoints that could take it clear, if the trouble is in its first turn. The least detour comes first. */
  leadsOut(marks: readonly Mark[], { at }: Breach): Mark[] {
    const { chart, vehicle } = this.departure;
    const { start } = this;
    if (at.metres > 1.5 * this.sweep.departure) return [];
    const first = marks.at(0) ?? { ...this.station, depth: 0 };
    const length = 3 * vehicle.hull.turnRadius + vehicle.hull.leadRadius;
    return COMPASS.map((bearing) => ({
      ...moved(start, towards(start.heading + bearing), length),
      depth: 0,
      waypoint: 0,
    }))
      .filter((lead) => !chart.water.hazardAt(lead))
      .sort((a, b) => distance(a, first) - distance(b, first));
  }

  private tracks(legs: readonly Mark[], manners: readonly Manner[]): Trace[][] {
    const { vehicle, from, ending } = this.departure;
    return manners.map((manner) => {
      const first = setOut(vehicle, this.start, manner);
      const heard = first[first.length - 1];
      // A new plan's first line starts where the vehicle is.
      const lineFrom = manner.lineFrom ?? (ending === 'none' ? from : heard.motion);
      return [...first, ...fly(vehicle, heard, lineFrom, legs, manner)];
    });
  }

  private finish(legs: Mark[], manners: readonly Manner[]): Course | Failure {
    const { vehicle, from, ending, traffic = [] } = this.departure;
    const { station, sweep } = this;
    const tracks = this.tracks(legs, manners);
    const breach = tracks.map((track) => sweep.breachIn(track)).find(Boolean);
    if (breach) return { ...breach, where: `Leg ${(legs.at(breach.at.leg)?.waypoint ?? 0) + 1}` };
    const ends = tracks.map((track) => track[track.length - 1]);
    if (ending === 'none') return { legs, wayUp: [], station, seconds: ends[0].seconds };

    const last = legs.at(-1) ?? from;
    let failure: Breach | undefined;
    // It must come up somewhere, so a way through traffic is tried last, and not ruled out.
    const crosses = (wayUp: Position[]): number => (trafficFault(traffic, last, wayUp) ? 1 : 0);
    const waysUp = this.waysUp(last, ends);
    for (const wayUp of traffic.length > 0 ? [...waysUp].sort((a, b) => crosses(a) - crosses(b)) : waysUp) {
      const climbs = ends.map((end, k) => [
        end,
        // A plan's last Gotos are the vehicle's own to fly, however its legs were steered.
        ...fly(vehicle, end, legs.length > 0 && manners[k].guidance === 'plans' ? last : end.motion, wayUp, {
          ...manners[k],
          ...(vehicle.kind === 'auv' && { guidance: 'plans' }),
        }),
      ]);
      const tops = climbs.map((climb) => climb[climb.length - 1]);
      const trouble = climbs.map((climb) => sweep.breachIn(climb)).find(Boolean);
      if (!trouble && tops.every(({ motion }) => motion.depth <= NEARLY_UP))
        return { legs, wayUp, station, seconds: tops[0].seconds };
      failure ??= trouble;
    }
    const stuck = { at: ends[0], isSeabed: false, reason: 'has no room' };
    return { ...(failure ?? stuck), where: 'The way up from the last waypoint' };
  }

  /** Straight to the station, or out and back with the climb on the way, in several laps where there is little room. */
  private *waysUp(last: Position, ends: readonly Trace[]): Generator<Position[]> {
    const { vehicle, chart } = this.departure;
    const station = { east: this.station.east, north: this.station.north, depth: 0 };
    const depth = Math.max(...ends.map(({ motion }) => motion.depth));
    yield last.depth > 0 || depth > AWASH || distance(last, station) > 0 ? [station] : [];
    if (depth <= NEARLY_UP) return;
    const run = climbRun(vehicle, depth);
    const short = vehicle.hull.arrivalTime * vehicle.speed;
    for (const laps of [1, 2, 4, 8]) {
      const least = Math.min(run, run / (2 * laps) + short);
      for (const length of [least, Math.max(1.3 * least, 3.5 * short)]) {
        for (const turn of TURNS) {
          const out = { ...moved(last, towards(ends[0].motion.heading + turn), length), depth: 0 };
          if (!chart.water.hazardAt(out)) yield Array.from({ length: laps }, () => [out, station]).flat();
        }
      }
      if (least < 3.5 * short) return;
    }
  }
}
