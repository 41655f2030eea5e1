import { nearLongitude } from '#lib/core/geo/earth';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { bearingOf, type LatLon, moved, towards } from '#lib/core/geo/point';
import { clamp } from '#lib/core/numerics/scalar';

/** Longitudes run on past ±180° from `near`, so that an area across that meridian stays in one piece. */
export function toLngLat({ lat, lon }: LatLon, near: number): [number, number] {
  return [nearLongitude(lon, near), clamp(lat, -89.9, 89.9)];
}

export function lngLatBounds(places: readonly LatLon[]): [number, number, number, number] {
  const [lons, lats] = [0, 1].map((axis) => places.map((place) => toLngLat(place, places[0].lon)[axis]));
  return [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)];
}

/** Along the geodesic. */
export function legBetween(from: LatLon, to: LatLon): { metres: number; degrees: number } {
  const { east, north } = new LocalFrame(from).toPoint(to);
  return { metres: Math.hypot(east, north), degrees: bearingOf({ east, north }) };
}

export function travel(from: LatLon, degrees: number, metres: number): LatLon {
  return new LocalFrame(from).toLatLon(moved({ east: 0, north: 0 }, towards(degrees), metres));
}

export function pathLength(path: readonly LatLon[]): number {
  return path.slice(1).reduce((sum, to, k) => sum + legBetween(path[k], to).metres, 0);
}
