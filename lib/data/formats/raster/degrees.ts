import type { LatLon } from '#lib/core/geo/point';
import { wrapAngle } from '#lib/core/numerics/scalar';

export interface Projection {
  toLatLon(x: number, y: number): LatLon;
  toXY(place: LatLon): number[];
}

export const DEGREES: Projection = {
  toLatLon: (x, y) => ({ lat: y, lon: wrapAngle(x) }),
  toXY: ({ lat, lon }) => [lon, lat],
};
