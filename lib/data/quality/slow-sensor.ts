import { wrapAngle } from '#lib/core/numerics/scalar';
import { type Observation, Waypoint } from '#proto/events';

/** Response times after which a sensor has forgotten where it was. */
const MEMORY = 5;

/**
 * The place that a slow sensor's value stands for. The value obeys τ dv/dt = field − v, so it is a mean over the path
 * behind, and this is the same mean of the path's own positions. That is exact where the field is linear, and unlike
 * adding τ dv/dt it makes the noise no larger. For a straight move from p₀ to p₁ in a time t, with a = exp(−t/τ):
 * s₁ = p₁ + a (s₀ − p₀) − (1 − a) (τ/t) (p₁ − p₀).
 */
export function sensedPlace(
  reading: Observation,
  before: { reading: Observation; sensed: Waypoint } | undefined,
  responseTime: number,
): Waypoint {
  const { lat, lon, depth } = reading;
  const lapse = before ? (reading.time - before.reading.time) / responseTime : Infinity;
  if (!before || lapse > MEMORY) return { lat, lon, depth };
  const kept = Math.exp(-lapse);
  const trailing = lapse > 0 ? (1 - kept) / lapse : 1;
  const behind = (key: keyof Waypoint, wrap = (amount: number): number => amount): number =>
    kept * wrap(before.sensed[key] - before.reading[key]) -
    trailing * wrap(reading[key] - before.reading[key]);
  return { lat: lat + behind('lat'), lon: lon + behind('lon', wrapAngle), depth: depth + behind('depth') };
}
