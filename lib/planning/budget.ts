import { cross, distance, inner, type Point, vectorTo } from '#lib/core/geo/point';
import type { Chart } from './chart.js';
import type { Vehicle } from './vehicle.js';

/** Turns and drift make a real passage longer than its route. */
const HOME_RESERVE = 1.05;

/** Metres through the water: a leg's length times v / (c·u + √(v² − |c × u|²)), for a current c and a direction u. */
export function legCost({ speed, current }: Vehicle, from: Point, to: Point): number {
  const length = distance(from, to);
  if (length === 0 || (current.east === 0 && current.north === 0)) return length;
  const leg = vectorTo(from, to);
  const [along, across] = [inner(current, leg) / length, cross(current, leg) / length];
  return (length * speed) / (along + Math.sqrt(speed * speed - across * across));
}

export function pathCost(vehicle: Vehicle, from: Point, path: readonly Point[]): number {
  return path.reduce((sum, to, k) => sum + legCost(vehicle, k === 0 ? from : path[k - 1], to), 0);
}

/** Infinite if there is no route. */
export function routeCost(chart: Chart, vehicle: Vehicle, from: Point, to: Point): number {
  const route = chart.router.route(from, to);
  return route ? pathCost(vehicle, from, route) : Infinity;
}

/** Whether the budget covers the path, and then the way to the vehicle's end point if it has one. */
export function canAfford(
  { chart, vehicle }: { chart: Chart; vehicle: Vehicle },
  { position, travelled }: { position: Point; travelled: number },
  path: readonly Point[],
): boolean {
  const left = vehicle.budget + 1e-6 - travelled - pathCost(vehicle, position, path);
  const last = path.at(-1) ?? position;
  if (!vehicle.end || left < 0) return left >= 0;
  // The straight line is cheap to rule out first.
  return (
    HOME_RESERVE * legCost(vehicle, last, vehicle.end) <= left &&
    HOME_RESERVE * routeCost(chart, vehicle, last, vehicle.end) <= left
  );
}
