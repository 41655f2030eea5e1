import { moved, type Point, towards } from '#lib/core/geo/point';
import type { Chart } from '../chart.js';
import type { Vehicle } from '../vehicle.js';
import { holdingReach } from './guidance.js';
import { roomAt } from './sweep.js';

const DIRECTIONS = Array.from({ length: 16 }, (_, k) => towards(22.5 * k));
/** A station is looked for in rings a quarter of the holding reach apart. */
const RINGS = 10;

/** The place nearest to `point`, and in sight of it, where a vehicle has room to hold. Failing that, the roomiest. */
export function stationNear(chart: Chart, vehicle: Vehicle, point: Point): { at: Point; hasRoom: boolean } {
  const { water } = chart;
  const reach = holdingReach(vehicle.hull, vehicle.current);
  let best = { at: { east: point.east, north: point.north }, room: roomAt(water, point, 2 * reach) };
  for (let ring = 1; ring <= RINGS && best.room < reach; ring++) {
    for (const direction of DIRECTIONS) {
      const at = moved(point, direction, (ring * reach) / 4);
      const room = roomAt(water, at, 2 * reach);
      if (
        room > best.room + 0.1 &&
        !water.stretches(point, at).some(({ from, hazard }) => hazard && from > 0)
      )
        best = { at, room };
    }
  }
  return { at: best.at, hasRoom: best.room >= reach || !canHoldIn(chart, vehicle) };
}

/** Where no place has room, as in a narrow river, the roomiest must do, and the campaign warns of it. */
export function canHoldIn(chart: Chart, { hull, current }: Pick<Vehicle, 'hull' | 'current'>): boolean {
  return chart.hasRoom(holdingReach(hull, current));
}
