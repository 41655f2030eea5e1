// The course that goes out for a command: its Gotos, named so that a vehicle's reports say how far it has got.
import type { Campaign } from '#lib/campaign/campaign';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { distance, moved, type Position, towards } from '#lib/core/geo/point';
import { type Departure, layCourse } from '#lib/planning/motion/course';
import { holdingReach, holdingSpeed, POP_UP_RADIUS } from '#lib/planning/motion/guidance';
import { LAUV } from '#lib/planning/motion/hull';
import { COMPASS } from '#lib/planning/motion/sweep';
import type { Zone } from '#lib/planning/traffic';
import type { Vehicle } from '#lib/planning/vehicle';
import type { Command, Course, Fix, Goto, Waypoint } from '#proto/events';

/** The last Goto, to the surface. Those before it on the way up are `up.1`, `up.2` and so on. */
const WAY_UP = 'up';
/** Past every waypoint. */
const BEYOND = 0xffff;

export function isWayUp(id: string): boolean {
  return id.split('.')[0] === WAY_UP;
}

/** The index of the waypoint that a Goto leads to. They are numbered from 1, and `3.1` is on the way to the third. */
export function waypointOf(id: string): number {
  return /^[1-9]\d{0,3}(\.\d+)?$/.test(id) ? Number.parseInt(id) - 1 : BEYOND;
}

/** As it was sent, or else its bare waypoints. */
export function courseOf({
  course,
  waypoints,
  speed,
}: Pick<Command, 'waypoints' | 'speed'> & { course?: Course }): Course {
  if (course) return course;
  const last = waypoints.at(-1);
  const station = last && { ...last, depth: 0 };
  const legs = waypoints.map((to, k) => ({ id: String(k + 1), to }));
  return {
    gotos: last?.depth ? [...legs, { id: WAY_UP, to: station }] : legs,
    station,
    radius: LAUV.holdRadius,
    speed: holdingSpeed({ speed, current: { east: 0, north: 0 } }),
  };
}

export function targetsOf(gotos: readonly Goto[]): (Waypoint & { id: string })[] {
  return gotos.flatMap(({ id, to }) => (to ? [{ ...to, id }] : []));
}

/** Where to go on from after a restart: the first target of a waypoint that the vehicle has not passed. */
export function resumeAt(
  targets: readonly (Waypoint & { id: string })[],
  waypoint: number,
  fix: Fix | undefined,
): number {
  const end = targets.findLast(({ id }) => waypointOf(id) === waypoint);
  if (!end) return targets.length;
  const left = fix ? geodesicDistance(fix, end) : Infinity;
  return targets.findIndex(
    (target) => waypointOf(target.id) === waypoint && geodesicDistance(target, end) <= left,
  );
}

/** How a command would set out from a fix, after the `earlier` commands. */
export function departureFor(
  { chart, frame }: Campaign,
  vehicle: Vehicle,
  fix: Fix,
  { type, stayDown, decision }: Pick<Command, 'type' | 'stayDown' | 'decision'>,
  earlier: readonly { course?: Course }[] = [],
): Departure {
  const station = earlier.findLast(({ course }) => course)?.course?.station;
  const { speed = 0 } = fix;
  const isArriving =
    station && speed > 0.5 && geodesicDistance(fix, station) < 1.5 * vehicle.hull.arrivalTime * speed;
  return {
    chart,
    vehicle,
    from: frame.toPosition(fix),
    motion: motionAt(fix),
    arrivingAt: isArriving ? frame.toPoint(station) : undefined,
    ending: stayDown ? 'down' : 'surface',
    // The planner has already done its best to end where there is room.
    mustEnd: decision !== undefined || !['goto', 'path'].includes(type),
  };
}

export function motionAt({ heading, speed }: Fix): Departure['motion'] {
  return { ...(heading !== undefined && { heading }), ...(speed !== undefined && { speed }) };
}

/** Text says why there is none. A `surface` has none where the vehicle's own spiral is safe. */
export function courseFrom(
  campaign: Campaign,
  vehicle: Vehicle,
  fix: Fix,
  command: Command,
  traffic: readonly Zone[] = [],
  earlier: readonly { course?: Course }[] = [],
): Course | string | undefined {
  const { frame } = campaign;
  const departure = departureFor(campaign, vehicle, fix, command, earlier);
  const isSurface = command.type === 'surface';
  if (isSurface && hasRoomToSpiral(departure)) return undefined;
  const waypoints = isSurface ? [{ lat: fix.lat, lon: fix.lon, depth: 0 }] : command.waypoints;
  const positions = waypoints.map((waypoint) => frame.toPosition(waypoint));
  // Nothing is known of the water outside the area.
  const isAstray = isSurface && campaign.chart.water.hazardAt(departure.from) !== undefined;
  let laid = isAstray ? 'It is astray.' : layCourse({ ...departure, traffic }, positions);
  // With no way out under power, the least harm is to stop and float up.
  if (typeof laid === 'string' && (isSurface || command.type === 'hold'))
    laid = { legs: [{ ...positions[0], waypoint: 0 }], wayUp: [], station: positions[0], seconds: 0 };
  if (typeof laid === 'string') return laid;

  // A waypoint goes out exactly as it was given.
  const locate = (place: Position): Waypoint => ({
    ...(waypoints[positions.findIndex((given) => distance(given, place) === 0)] ?? frame.toLatLon(place)),
    depth: place.depth,
  });
  const { legs, wayUp, station } = laid;
  const steps = [
    ...legs.map((leg) => ({ ...leg, name: String(leg.waypoint + 1) })),
    ...wayUp.map((leg) => ({ ...leg, name: WAY_UP })),
  ];
  let part = 0;
  const gotos = steps.map((step, k) => {
    part = steps.at(k + 1)?.name === step.name ? part + 1 : 0;
    return { id: part > 0 ? `${step.name}.${part}` : step.name, to: locate(step) };
  });
  return {
    gotos,
    station: locate({ ...station, depth: 0 }),
    radius: vehicle.hull.holdRadius,
    speed: holdingSpeed(vehicle),
  };
}

/** A PopUp circles as it climbs, and then keeps station on the same radius about wherever it came up. */
function hasRoomToSpiral({ chart: { water, seabed }, vehicle, from }: Departure): boolean {
  const reach = POP_UP_RADIUS + holdingReach({ ...vehicle.hull, holdRadius: POP_UP_RADIUS }, vehicle.current);
  const circle = [0.5, 1, 1.25].flatMap((share) =>
    COMPASS.map((bearing) => moved(from, towards(bearing), share * POP_UP_RADIUS)),
  );
  return (
    water.hasRoomAt(from, reach) &&
    circle.every((point) => (seabed?.floorAt(point) ?? Infinity) >= from.depth)
  );
}
