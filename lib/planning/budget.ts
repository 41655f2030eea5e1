import { pathLength, type Point } from '#lib/geo/point';
import type { Mission, Situation } from './strategy.js';

/** Turns and drift make a real passage longer than its route. */
const HOME_RESERVE = 1.05;

/** The metres to set aside at `point` for reaching the vehicle's end point, if it has one. */
export function costOfGoingHome({ chart, vehicle }: Mission, point: Point): number {
  return vehicle.end ? HOME_RESERVE * chart.routeLength(point, vehicle.end) : 0;
}

export function canAfford(
  mission: Mission,
  { position, travelled }: Pick<Situation, 'position' | 'travelled'>,
  path: readonly Point[],
): boolean {
  const cost = pathLength(position, path) + costOfGoingHome(mission, path.at(-1) ?? position);
  return travelled + cost <= mission.vehicle.budget + 1e-6;
}
