import { distance, extentAlong, moved, pathLength, type Point, pointBetween, towards } from '#lib/geo/point';
import type { Chart } from './chart.js';

export interface LaneLayout {
  bearing: number;
  count: number;
  spacing: number;
  /** How far short of the edge each lane stops. */
  inset: number;
}

type Run = [Point, Point];

/**
 * A route from `start` along parallel lanes centred on the area. A lane is cut into runs where it leaves safe
 * water. Takes the shortest of the ways to order them, and leaves out runs that cannot be reached.
 */
export function coverLanes(chart: Chart, start: Point, layout: LaneLayout): Point[] {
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

function layLanes({ water, margin }: Chart, { bearing, count, spacing, inset }: LaneLayout): Run[][] {
  const [along, across] = [towards(bearing), towards(bearing + 90)];
  const [back, front] = extentAlong(water.boundary, along);
  const [left, right] = extentAlong(water.boundary, across);
  return Array.from({ length: count }, (_, lane) => {
    const base = moved(
      { east: 0, north: 0 },
      across,
      (left + right) / 2 + (lane - (count - 1) / 2) * spacing,
    );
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
