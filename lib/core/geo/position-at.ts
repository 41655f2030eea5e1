import { firstWhere } from '../numerics/bisect.js';
import { lerp, wrapAngle } from '../numerics/scalar.js';
import type { GeoPosition } from './point.js';

export type TimedPosition = GeoPosition & { time: number };

/** In seconds: the longest gap between two fixes to interpolate across, and how far from a single fix it still holds. */
export interface Reach {
  between: number;
  beside: number;
}

/** Where a platform was, from its fixes in order of time. */
export function positionAt(
  fixes: readonly TimedPosition[],
  time: number,
  reach: Reach,
): GeoPosition | undefined {
  const next = firstWhere(fixes, (fix) => fix.time > time);
  const around = fixes.slice(Math.max(0, next - 1), next + 1);
  const [before, after] = around;
  if (around.length === 2 && after.time - before.time <= reach.between) {
    const share = (time - before.time) / (after.time - before.time);
    const lon = wrapAngle(before.lon + share * wrapAngle(after.lon - before.lon));
    return { lat: lerp(before.lat, after.lat, share), lon, depth: lerp(before.depth, after.depth, share) };
  }
  const near = around
    .sort((a, b) => Math.abs(a.time - time) - Math.abs(b.time - time))
    .find((fix) => Math.abs(fix.time - time) <= reach.beside);
  return near && { lat: near.lat, lon: near.lon, depth: near.depth };
}
