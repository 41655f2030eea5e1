import type { Campaign } from '#lib/campaign/campaign';
import {
  bearingOf,
  distance,
  extentAlong,
  type LatLon,
  moved,
  type Point,
  pointBetween,
  type Position,
  towards,
  vectorTo,
} from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import { InputError } from '#lib/core/input-error';
import type { Chart } from '#lib/planning/chart';
import { headForDepth, plannedSlope, type Vehicle } from '#lib/planning/vehicle';

export const MAX_WAYPOINTS = 200;

/** A pattern that an operator draws. Without a `depth` it goes through all of the campaign's layers. */
export type Task = { depth?: number } & (
  | { type: 'survey'; polygon: LatLon[]; spacing?: number; bearing?: number }
  | { type: 'transect'; line: LatLon[] }
  | ({ type: 'profile' } & LatLon)
);

const USUAL_LANES = 5;
/** Metres: the shortest leg of a yo-yo, and the least radius of a profile's spiral. */
const [SHORTEST_SWING, SPIRAL] = [40, 20];
const SPIRAL_CORNERS = 6;

/** The path that carries out a task from where a vehicle is, by safe water and above the seabed. */
export function pathOfTask(campaign: Campaign, vehicle: Vehicle, from: Position, task: Task): Position[] {
  const { frame } = campaign;
  const chart = campaign.chart.suitedTo(vehicle);
  const layers = chart.lattice.shape.depths;
  const [top, bottom] = [task.depth ?? layers[0], task.depth ?? layers[layers.length - 1]].map((depth) =>
    task.depth === undefined || vehicle.kind === 'asv' ? Math.min(depth, vehicle.maxDepth) : depth,
  );
  const path: Position[] = [];
  const visit = (to: Point, depth: number): void => {
    const last = path.at(-1) ?? from;
    // Where no route leads, the safety check says what is in the way.
    const route = (chart.water.hazardAt(to) ? undefined : chart.router.route(last, to)) ?? [to];
    for (const corner of route) {
      const before = path.at(-1) ?? from;
      path.push(
        ...headForDepth(vehicle, before, [corner], Math.min(depth, floorUnder(chart, before, corner))),
      );
    }
    if (path.length > MAX_WAYPOINTS)
      throw new InputError(
        `This ${task.type} needs over ${MAX_WAYPOINTS} waypoints. Make it smaller, keep to one depth, or widen its lanes.`,
      );
  };

  if (task.type === 'profile') {
    if (vehicle.kind !== 'auv')
      throw new InputError(`${vehicle.name} cannot dive, so it can take no profile.`);
    const station = frame.toPoint(task);
    const radius = Math.max(SPIRAL, 4 * vehicle.hull.turnRadius);
    const entry = bearingOf(vectorTo(station, from));
    const corner = (k: number): Point => moved(station, towards(entry + (360 * k) / SPIRAL_CORNERS), radius);
    const deepest = Math.min(bottom, floorUnder(chart, station, station));
    const legs = Math.max(1, Math.ceil(deepest / (plannedSlope(vehicle) * radius)));
    for (let k = 0; k <= 2 * legs; k++) visit(corner(k), (deepest * (legs - Math.abs(legs - k))) / legs);
    return path;
  }

  const corners = (task.type === 'survey' ? task.polygon : task.line).map((place) => frame.toPoint(place));
  const runs = task.type === 'survey' ? lanesIn(chart, corners, task, from) : legsOf(corners);
  const swing = top === bottom ? Infinity : Math.max(SHORTEST_SWING, (bottom - top) / plannedSlope(vehicle));
  for (const [start, end] of runs) {
    if (distance(path.at(-1) ?? from, start) > 1) visit(start, top);
    const legs = Math.max(1, Math.floor(distance(start, end) / swing));
    for (let leg = 1; leg <= legs; leg++) {
      const target = (path.at(-1) ?? from).depth > (top + bottom) / 2 ? top : bottom;
      visit(pointBetween(start, end, leg / legs), target);
    }
  }
  return path;
}

function floorUnder({ seabed }: Chart, from: Point, to: Point): number {
  const soundings = seabed?.soundings({ ...from, depth: 0 }, { ...to, depth: 0 }) ?? [];
  // A metre more, since a vehicle overshoots its depth.
  return Math.max(0, Math.min(...soundings.map((point) => (seabed?.floorAt(point) ?? Infinity) - 1)));
}

function legsOf(line: readonly Point[]): Point[][] {
  return line.slice(1).map((to, k) => [line[k], to]);
}

/** Back and forth along the polygon's longest side, in the parts of it that have room. */
function lanesIn(
  { water, margin }: Chart,
  polygon: readonly Point[],
  { spacing, bearing: given }: { spacing?: number; bearing?: number },
  from: Point,
): Point[][] {
  const [longest] = legsOf([...polygon, polygon[0]]).sort(
    ([a, b], [c, d]) => distance(c, d) - distance(a, b),
  );
  const bearing = given ?? bearingOf(vectorTo(longest[0], longest[1]));
  const [along, across] = [towards(bearing), towards(bearing + 90)];
  const [[back, front], [left, right]] = [along, across].map((axis) => extentAlong(polygon, axis));
  const count = spacing ? Math.max(1, Math.round((right - left) / spacing)) : USUAL_LANES;
  if (2 * count > MAX_WAYPOINTS)
    throw new InputError(`${count} lanes need over ${MAX_WAYPOINTS} waypoints. Widen them.`);
  const drawn = new SafeWater(polygon);
  const lanes = Array.from({ length: count }, (_, lane) => {
    const offset = (left + right) / 2 + (lane - (count - 1) / 2) * (spacing ?? (right - left) / count);
    const base = moved({ east: 0, north: 0 }, across, offset);
    const whole = [moved(base, along, back - 1), moved(base, along, front + 1)];
    return partsIn(drawn, whole, 0).flatMap((part) => partsIn(water, part, margin));
  }).filter((runs) => runs.length > 0);
  if (lanes.length === 0)
    throw new InputError('No lane of this survey lies in safe water. Draw it inside the area.');

  const orders = [lanes, lanes.toReversed()].flatMap((order) =>
    [0, 1].map((parity) =>
      order.flatMap((runs, k) =>
        k % 2 === parity ? runs : runs.toReversed().map((run) => run.toReversed()),
      ),
    ),
  );
  return orders.reduce((best, order) =>
    distance(from, order[0][0]) < distance(from, best[0][0]) ? order : best,
  );
}

/** The parts of a line that lie in some water, with their ends drawn back to where there is room. */
function partsIn(water: SafeWater, [a, b]: readonly Point[], margin: number): Point[][] {
  const step = Math.max(1, margin / 4) / distance(a, b);
  return water.stretches(a, b).flatMap(({ from, to, hazard }) => {
    if (hazard) return [];
    let [first, last] = [from, to];
    while (first < last && !water.hasRoomAt(pointBetween(a, b, first), margin)) first += step;
    while (first < last && !water.hasRoomAt(pointBetween(a, b, last), margin)) last -= step;
    return first < last ? [[pointBetween(a, b, first), pointBetween(a, b, last)]] : [];
  });
}
