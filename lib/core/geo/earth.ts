import { DEGREE } from '#lib/core/numerics/scalar';
import type { LatLon } from './point.js';

/** Of latitude, and of longitude at the equator, to half a per cent. */
export const METRES_PER_DEGREE = 111_200;

/** To half a per cent, for where a geodesic would be too slow. */
export function sphericalDistance(a: LatLon, b: LatLon): number {
  const haversine = (degrees: number): number => Math.sin((degrees * DEGREE) / 2) ** 2;
  const across = Math.cos(a.lat * DEGREE) * Math.cos(b.lat * DEGREE) * haversine(a.lon - b.lon);
  const angle = 2 * Math.asin(Math.sqrt(Math.min(1, haversine(a.lat - b.lat) + across)));
  return (METRES_PER_DEGREE * angle) / DEGREE;
}

/** The same meridian, within half a turn of `reference`. */
export function nearLongitude(lon: number, reference = 0): number {
  return Math.abs(lon - reference) <= 180 ? lon : lon - 360 * Math.round((lon - reference) / 360);
}
