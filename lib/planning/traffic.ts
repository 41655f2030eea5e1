import { crossing } from '#lib/core/geo/edge-index';
import {
  bearingOf,
  distance,
  distanceToSegment,
  moved,
  type Point,
  towards,
  vectorTo,
} from '#lib/core/geo/point';

/** Seconds after which a ship that has fallen silent is forgotten. */
export const SHIP_MEMORY = 600;

/** Water to keep out of for now: all within `radius` of the stretch that a ship or another vehicle will cover. */
export interface Zone {
  name: string;
  from: Point;
  to: Point;
  radius: number;
  /** A ship will not make way, so a vehicle in its zone must. */
  isShip: boolean;
}

/** A vehicle's claim on the rest of its path, whenever it gets there. So no delay can bring two together. */
export function zonesAlong(name: string, path: readonly Point[], radius: number): Zone[] {
  if (radius === 0) return [];
  return path
    .slice(path.length > 1 ? 1 : 0)
    .map((to, k) => ({ name, from: path[k], to, radius, isShip: false }));
}

export function gapTo(zone: Zone, from: Point, to = from): number {
  if (crossing(from, to, { a: zone.from, b: zone.to, ring: 0 }) !== undefined) return 0;
  const ends = [from, to].map((end) => distanceToSegment(end, zone.from, zone.to));
  return Math.min(...ends, distanceToSegment(zone.from, from, to), distanceToSegment(zone.to, from, to));
}

/** The only way out of a ship's zone may be across its course, as between the ship and a shore. */
function isDashAcross(zone: Zone, from: Point, to: Point): boolean {
  return zone.isShip && gapTo(zone, to) >= zone.radius && distance(from, to) < 4 * zone.radius;
}

/** Why a path comes too close to traffic. A vehicle that is too close already may leave, but not come closer. */
export function trafficFault(
  zones: readonly Zone[],
  from: Point,
  path: readonly Point[],
): string | undefined {
  for (const zone of zones) {
    const gap = gapTo(zone, from);
    const isDash = path.length > 0 && gap < zone.radius && isDashAcross(zone, from, path[0]);
    const allowed = isDash ? zone.radius : Math.min(zone.radius, gap - 1);
    const leg = path.findIndex(
      (to, k) => !(isDash && k === 0) && gapTo(zone, k === 0 ? from : path[k - 1], to) < allowed,
    );
    if (leg >= 0) return `Leg ${leg + 1} comes within ${zone.radius} m of the path of ${zone.name}.`;
  }
  return undefined;
}

/** An octagon stretched along the zone, which just holds it. */
export function outlineOf({ from, to, radius }: Zone): Point[] {
  const bearing = bearingOf(vectorTo(from, to));
  const reach = radius / Math.cos(Math.PI / 8);
  return Array.from({ length: 8 }, (_, k) =>
    moved(k < 4 ? to : from, towards(bearing - 67.5 + 45 * k), reach),
  );
}
