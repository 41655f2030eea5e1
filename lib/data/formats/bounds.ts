import { geodesicDistance } from '#lib/core/geo/local-frame';
import type { LatLon } from '#lib/core/geo/point';
import { clamp, DEGREE, wrapAngle } from '#lib/core/numerics/scalar';
import type { Bounds } from './data-file.js';

export function boundsOf(places: readonly LatLon[]): Bounds {
  const [first] = places;
  const bounds = { south: first.lat, north: first.lat, west: first.lon, east: first.lon };
  for (const place of places) {
    const lon = first.lon + wrapAngle(place.lon - first.lon);
    [bounds.south, bounds.north] = [Math.min(bounds.south, place.lat), Math.max(bounds.north, place.lat)];
    [bounds.west, bounds.east] = [Math.min(bounds.west, lon), Math.max(bounds.east, lon)];
  }
  return bounds;
}

/** Roughly how far outside a place lies, in degrees of latitude. */
export function degreesOutside({ south, north, west, east }: Bounds, lat: number, lon: number): number {
  const across = Math.max(0, Math.abs(wrapAngle(lon - (west + east) / 2)) - (east - west) / 2);
  return Math.hypot(lat - clamp(lat, south, north), across * Math.cos(lat * DEGREE));
}

/** The diagonal, in metres, of the cell at the middle of a grid whose places are listed row by row. */
export function cellDiagonal(places: readonly LatLon[], columns: number): number {
  const rows = places.length / columns;
  const [row, column] = [rows, columns].map((count) => Math.floor((count - 1) / 2));
  const next = Math.min(row + 1, rows - 1) * columns + Math.min(column + 1, columns - 1);
  return geodesicDistance(places[row * columns + column], places[next]);
}
