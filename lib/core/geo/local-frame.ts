import geodesic from 'geographiclib-geodesic';
import { bearingOf, type GeoPosition, type LatLon, type Point, type Position, towards } from './point.js';

const { WGS84 } = geodesic.Geodesic;

/**
 * The azimuthal equidistant projection about an origin. It has no seam at 180° and no trouble at the poles;
 * 100 km out, lengths are off by 4 parts in 100,000.
 */
export class LocalFrame {
  constructor(readonly origin: LatLon) {}

  toPoint({ lat, lon }: LatLon): Point {
    const { s12 = 0, azi1 = 0 } = WGS84.Inverse(this.origin.lat, this.origin.lon, lat, lon);
    const { east, north } = towards(azi1);
    return { east: s12 * east, north: s12 * north };
  }

  toLatLon({ east, north }: Point): LatLon {
    const bearing = bearingOf({ east, north });
    const end = WGS84.Direct(this.origin.lat, this.origin.lon, bearing, Math.hypot(east, north));
    return { lat: end.lat2 ?? NaN, lon: end.lon2 ?? NaN };
  }

  toPosition(position: GeoPosition): Position {
    const { east, north } = this.toPoint(position);
    return { east, north, depth: position.depth };
  }

  toGeoPosition(position: Position): GeoPosition {
    const { lat, lon } = this.toLatLon(position);
    return { lat, lon, depth: position.depth };
  }
}

export function geodesicDistance(a: LatLon, b: LatLon): number {
  return WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12 ?? 0;
}
