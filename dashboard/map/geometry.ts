import { LocalFrame } from '#lib/geo/local-frame';
import type { LatLon } from '#lib/geo/point';

/** Longitudes run on past ±180° from `near`, so that an area across that meridian stays in one piece. */
export function toLngLat({ lat, lon }: LatLon, near: number): [number, number] {
  return [lon - 360 * Math.round((lon - near) / 360), Math.max(-89.9, Math.min(89.9, lat))];
}

export function boundsOf(places: readonly LatLon[]): [number, number, number, number] {
  const [lons, lats] = [0, 1].map((axis) => places.map((place) => toLngLat(place, places[0].lon)[axis]));
  return [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)];
}

/** Along the geodesic. */
export function legBetween(from: LatLon, to: LatLon): { metres: number; degrees: number } {
  const { east, north } = new LocalFrame(from).toPoint(to);
  return { metres: Math.hypot(east, north), degrees: (Math.atan2(east, north) * 180) / Math.PI };
}

export function travel(from: LatLon, degrees: number, metres: number): LatLon {
  const angle = (degrees * Math.PI) / 180;
  return new LocalFrame(from).toLatLon({ east: metres * Math.sin(angle), north: metres * Math.cos(angle) });
}

export function pathLength(path: readonly LatLon[]): number {
  return path.slice(1).reduce((sum, to, k) => sum + legBetween(path[k], to).metres, 0);
}
