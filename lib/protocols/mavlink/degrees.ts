import type { LatLon } from '#lib/core/geo/point';

/** Degrees are sent as whole multiples of this. */
const UNIT = 1e-7;

export function toUnits({ lat, lon }: LatLon): { x: number; y: number } {
  return { x: Math.round(lat / UNIT), y: Math.round((lon > 180 ? lon - 360 : lon) / UNIT) };
}

/** An autopilot with no position sends 0, 0. */
export function fromUnits(x: number, y: number): LatLon | undefined {
  return (x !== 0 || y !== 0) && Math.abs(x * UNIT) <= 90 ? { lat: x * UNIT, lon: y * UNIT } : undefined;
}
