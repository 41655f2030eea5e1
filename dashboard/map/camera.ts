import { DEGREE } from '#lib/core/numerics/scalar';
import type { LatLon } from '#lib/core/geo/point';
import { lngLatBounds } from './geometry';

/** The size of a map in pixels, the place at its middle, and MapLibre's zoom. */
export interface Camera extends LatLon {
  width: number;
  height: number;
  zoom: number;
}

/** Pixels round the world at zoom 0. */
export const WORLD = 512;
const CLOSEST_FIT = 18;

/** Web Mercator, in which the world is a unit square with its origin at the north-west. */
export function toMercator([lon, lat]: readonly number[]): [number, number] {
  return [0.5 + lon / 360, 0.5 - Math.atanh(Math.sin(lat * DEGREE)) / (2 * Math.PI)];
}

export function fromMercator(x: number, y: number): LatLon {
  return { lat: Math.asin(Math.tanh(2 * Math.PI * (0.5 - y))) / DEGREE, lon: 360 * (x - 0.5) };
}

/** Shows all the places, clear of the layer bar on a wide map, and of the legend on a narrow one. */
export function fitCamera(places: readonly LatLon[], width: number, height: number): Camera {
  const squeeze = Math.min(1, height / 240);
  const [top, bottom, left, right] =
    width > 700 ? [68 * squeeze, 28 * squeeze, 16, 60] : [12 * squeeze, 44 * squeeze, 16, 56];
  const [west, south, east, north] = lngLatBounds(places);
  const [[x0, y0], [x1, y1]] = [toMercator([west, north]), toMercator([east, south])];
  const [across, down] = [width - left - right, height - top - bottom].map((room) => Math.max(1, room));
  const scale = Math.min(across / (x1 - x0), down / (y1 - y0), WORLD * 2 ** CLOSEST_FIT);
  const middle = fromMercator((x0 + x1 + (right - left) / scale) / 2, (y0 + y1 + (bottom - top) / scale) / 2);
  return { width, height, ...middle, zoom: Math.log2(scale / WORLD) };
}
