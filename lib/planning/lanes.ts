import {
  distance,
  extentAlong,
  moved,
  pathLength,
  type Point,
  pointBetween,
  towards,
} from '#lib/core/geo/point';
import { canAfford } from './budget.js';
import type { Chart } from './chart.js';
import type { Mission } from './strategy.js';

const MAX_LANES = 500;

interface LaneLayout {
  bearing: number;
  /** Of the middle lane, across the bearing. */
  centre: number;
  count: number;
  spacing: number;
  /** How far short of the edge each lane stops. */
  inset: number;
}

type Run = [Point, Point];

/**
 * Lanes over the vehicle's strip of the area. Without a spacing there are as many as the budget allows, each stopping
 * at most half a spacing short of the edge.
 */
export function fitLanes(
  mission: Pick<Mission, 'chart' | 'vehicle' | 'share'>,
  start: { chart: Chart; position: Point; travelled: number },
  bearing: number,
  spacing?: number,
): Point[] {
  const { chart, share = { index: 0, count: 1 } } = mission;
  const [left, right] = extentAlong(chart.water.boundary, towards(bearing + 90));
  const width = (right - left) / share.count;
  const centre = left + (share.index + 0.5) * width;
  const cover = (count: number, gap: number, inset: number): Point[] =>
    coverLanes(chart, start.position, { bearing, centre, count, spacing: gap, inset });
  if (spacing) return cover(Math.min(MAX_LANES, Math.max(1, Math.round(width / spacing))), spacing, 0);

  const fits = (count: number, inset: number): boolean =>
    canAfford(mission, start, cover(count, width / count, inset));
  // Lanes closer than the lattice's would add nothing to the map.
  const most = Math.min(MAX_LANES, Math.ceil(width / chart.lattice.shape.spacing));
  const count = lastTrue(1, most, (n) => fits(n, width / n / 2));
  const halfSpacing = width / count / 2;
  const extension = lastTrue(0, Math.floor(halfSpacing), (extra) => fits(count, halfSpacing - extra));
  return cover(count, width / count, halfSpacing - extension);
}

/** Bisects for the largest whole number that passes, or gives `low`. */
function lastTrue(low: number, high: number, passes: (value: number) => boolean): number {
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * A route from `start` along parallel lanes. A lane is cut into runs where it leaves safe
 * water. Takes the shortest of the ways to order them, and leaves out runs that cannot be reached.
 */
function coverLanes(chart: Chart, start: Point, layout: LaneLayout): Point[] {
  const lanes = layLanes(chart, layout).filter((runs) => runs.length > 0);
  if (lanes.length === 0) return [];
  const orders = [lanes, lanes.toReversed()].flatMap((order) =>
    [0, 1].map((parity) => backAndForth(order, parity)),
  );
  const runs = [...orders, ...orders.map((order) => nearestFirst(order))].reduce((best, order) =>
    straightLength(start, order) < straightLength(start, best) - 1e-6 ? order : best,
  );
  const route: Point[] = [];
  for (const point of runs.flat()) route.push(...(chart.router.route(route.at(-1) ?? start, point) ?? []));
  return route;
}

function layLanes({ water, margin }: Chart, { bearing, centre, count, spacing, inset }: LaneLayout): Run[][] {
  const [along, across] = [towards(bearing), towards(bearing + 90)];
  const [back, front] = extentAlong(water.boundary, along);
  return Array.from({ length: count }, (_, lane) => {
    const base = moved({ east: 0, north: 0 }, across, centre + (lane - (count - 1) / 2) * spacing);
    const [a, b] = [moved(base, along, back - 1), moved(base, along, front + 1)];
    const length = distance(a, b);
    return water.stretches(a, b).flatMap(({ from, to, hazard }): Run[] => {
      if (hazard) return [];
      const trim = Math.min(inset / length, (to - from) / 3);
      const nudge = Math.max(margin / 4, 1) / length;
      let [first, last] = [from + trim, to - trim];
      while (first < last && !water.hasRoomAt(pointBetween(a, b, first), margin)) first += nudge;
      while (first < last && !water.hasRoomAt(pointBetween(a, b, last), margin)) last -= nudge;
      return first < last ? [[pointBetween(a, b, first), pointBetween(a, b, last)]] : [];
    });
  });
}

function backAndForth(lanes: readonly Run[][], parity: number): Run[] {
  return lanes.flatMap((runs, k) =>
    k % 2 === parity ? runs : runs.toReversed().map(([a, b]): Run => [b, a]),
  );
}

/** Finishes one side of an island or a headland before crossing to the other. */
function nearestFirst([first, ...others]: readonly Run[]): Run[] {
  const order = [first];
  while (others.length > 0) {
    const at = order[order.length - 1][1];
    const gaps = others.map(([a, b]) => Math.min(distance(at, a), distance(at, b)));
    const [[a, b]] = others.splice(gaps.indexOf(Math.min(...gaps)), 1);
    order.push(distance(at, a) <= distance(at, b) ? [a, b] : [b, a]);
  }
  return order;
}

function straightLength(start: Point, runs: readonly Run[]): number {
  return pathLength(start, runs.flat());
}
