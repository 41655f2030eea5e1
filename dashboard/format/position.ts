import { parseDegrees } from '#lib/data/formats/table/degrees';
import { nearLongitude } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import type { Notation } from '../session/preferences';

/** By default to about a metre or two. */
export function formatDegrees(
  value: number,
  axis: 'lat' | 'lon',
  notation: Notation,
  decimals = notation === 'decimal' ? 5 : 3,
): string {
  const signed = axis === 'lon' ? nearLongitude(value) : value;
  const hemisphere = (axis === 'lat' ? 'NS' : 'EW')[signed < 0 ? 1 : 0];
  if (notation === 'decimal') return `${Math.abs(signed).toFixed(decimals)}°${hemisphere}`;
  // Rounded first, so that 59.9996′ carries into the degrees.
  const minutes = Number((60 * Math.abs(signed)).toFixed(decimals));
  const rest = (minutes % 60).toFixed(decimals).padStart(decimals > 0 ? 3 + decimals : 2, '0');
  return `${Math.floor(minutes / 60)}°${rest}′${hemisphere}`;
}

export function formatPosition({ lat, lon }: LatLon, notation: Notation): string {
  return `${formatDegrees(lat, 'lat', notation)} ${formatDegrees(lon, 'lon', notation)}`;
}

/** Latitude and then longitude, in either notation. Text that could be split in two ways is refused. */
export function parsePosition(text: string): LatLon | undefined {
  const typed = text.trim().slice(0, 100);
  const readings = new Map<string, LatLon>();
  for (const gap of typed.matchAll(/\s*[,;/]\s*|\s+|(?<=[NS])(?=\d)/gi)) {
    const halves = [typed.slice(0, gap.index), typed.slice(gap.index + gap[0].length)];
    const [lat, lon] = [parseDegrees(halves[0], 'lat'), parseDegrees(halves[1], 'lon')];
    const [first, second] = halves.map((half) => half.match(/\d+(?:[.,]\d+)?/g)?.length);
    if (lat === undefined || lon === undefined || first !== second) continue;
    if (Math.abs(lat) <= 90 && Math.abs(lon) <= 360)
      readings.set(`${lat},${lon}`, { lat, lon: nearLongitude(lon) });
  }
  return readings.size === 1 ? [...readings.values()][0] : undefined;
}
