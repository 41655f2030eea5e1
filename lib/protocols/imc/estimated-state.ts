import { LocalFrame } from '#lib/core/geo/local-frame';
import { DEGREE } from '#lib/core/numerics/scalar';
import type { Fix } from '#proto/events';
import type { Fields } from './message.js';

/**
 * EstimatedState's lat and lon are an origin, which jumps now and then, and x and y the metres north and east
 * of it. Undefined before the vehicle knows where it is.
 */
export function fixFrom(time: number, state: Fields<'EstimatedState'>): Fix | undefined {
  const { lat, lon, x, y, depth, psi, u } = state;
  if ((lat === 0 && lon === 0) || Math.abs(lat) > Math.PI / 2 || !Number.isFinite(lat + lon + x + y + depth))
    return undefined;
  const position = new LocalFrame({ lat: lat / DEGREE, lon: lon / DEGREE }).toLatLon({ north: x, east: y });
  const motion = Number.isFinite(psi + u) ? { heading: (((psi / DEGREE) % 360) + 360) % 360, speed: u } : {};
  return { time, ...position, depth, ...motion };
}
