import geodesic from 'geographiclib-geodesic';
import { DEGREE } from '../numerics/scalar.js';
import { bearingOf, type GeoPosition, type LatLon, type Point, type Position, towards } from './point.js';

const { WGS84 } = geodesic.Geodesic;
const ECCENTRICITY_SQUARED = WGS84.f * (2 - WGS84.f);
/** Metres from the origin. */
const NEAR = 20_000;

/**
 * The azimuthal equidistant projection about an origin. It has no seam at 180° and no trouble at the poles;
 * 100 km out, lengths are off by 4 parts in 100,000.
 */
export class LocalFrame {
  private readonly sin: number;
  private readonly cos: number;

  constructor(readonly origin: LatLon) {
    this.sin = Math.sin(origin.lat * DEGREE);
    this.cos = Math.cos(origin.lat * DEGREE);
  }

  toPoint({ lat, lon }: LatLon): Point {
    const { s12 = 0, azi1 = 0 } = WGS84.Inverse(this.origin.lat, this.origin.lon, lat, lon);
    const { east, north } = towards(azi1);
    return { east: s12 * east, north: s12 * north };
  }

  /** As `toPoint` to a millimetre, for readings by the million. Nearby, the chord to a place is bent back into an arc. */
  toPointQuickly(place: LatLon): Point {
    const [sin, cos] = [Math.sin(place.lat * DEGREE), Math.cos(place.lat * DEGREE)];
    const [radius, ownRadius] = [normalRadius(sin), normalRadius(this.sin)];
    const turn = (place.lon - this.origin.lon) * DEGREE;
    const outwards = radius * cos * Math.cos(turn) - ownRadius * this.cos;
    const polewards = (1 - ECCENTRICITY_SQUARED) * (radius * sin - ownRadius * this.sin);
    const east = radius * cos * Math.sin(turn);
    const north = polewards * this.cos - outwards * this.sin;
    const [across, down] = [east * east + north * north, outwards * this.cos + polewards * this.sin];
    if (!(across + down * down < NEAR * NEAR)) return this.toPoint(place);
    // asin(x)/x, where x = 2 × down / distance is the angle at the centre of curvature.
    const stretch = across > 1 ? 1 + (2 * down * down) / (3 * across) : 1;
    return { east: east * stretch, north: north * stretch };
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

/** The radius of curvature across the meridian, by the sine of the latitude. */
function normalRadius(sin: number): number {
  return WGS84.a / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin);
}

export function geodesicDistance(a: LatLon, b: LatLon): number {
  return WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12 ?? 0;
}
