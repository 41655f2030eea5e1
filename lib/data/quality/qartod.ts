import { METRES_PER_DEGREE, sphericalDistance } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { DEGREE, wrapAngle } from '#lib/core/numerics/scalar';
import type { Observation } from '#proto/events';
import type { Limits } from './limits.js';
import { FLAG } from './usable-values.js';

/** One quantity of a reading. */
export interface Sample {
  reading: Observation;
  value: number;
}

/** Readings further apart than this, in seconds or metres, say nothing about each other. */
export const NEIGHBOURS = { time: 120, lateral: 500, depth: 5 };

export function grade(amount: number, limits: { suspect?: number; fail?: number } | undefined): number {
  if (amount > (limits?.fail ?? Infinity)) return FLAG.fail;
  return amount > (limits?.suspect ?? Infinity) ? FLAG.suspect : FLAG.pass;
}

export function grossRange(value: number, { grossRange: limits }: Limits): number {
  if (isOutside(value, limits?.fail)) return FLAG.fail;
  return isOutside(value, limits?.suspect) ? FLAG.suspect : FLAG.pass;
}

function isOutside(value: number, range: readonly number[] | undefined): boolean {
  return range !== undefined && (value < range[0] || value > range[1]);
}

/** Metres that two places are no further apart than, found without trigonometry. */
function atMost(a: LatLon, b: LatLon): number {
  return METRES_PER_DEGREE * (Math.abs(a.lat - b.lat) + Math.abs(a.lon - b.lon));
}

/** Metres from the area. A receiver with no fix reports 0°, 0°, which counts as infinitely far unless the area is there. */
export function remoteness(place: LatLon, origin: LatLon): number {
  const metres = sphericalDistance(place, origin);
  return place.lat === 0 && place.lon === 0 && metres > 300_000 ? Infinity : metres;
}

export function location(place: LatLon, origin: LatLon, { location: limits }: Limits): number {
  if (place.lat !== 0 && grade(atMost(place, origin), limits) === FLAG.pass) return FLAG.pass;
  const metres = remoteness(place, origin);
  return limits && metres === Infinity ? FLAG.fail : grade(metres, limits);
}

export function areNeighbours({ reading: a }: Sample, { reading: b }: Sample): boolean {
  return (
    a.time !== b.time &&
    Math.abs(a.time - b.time) <= NEIGHBOURS.time &&
    Math.abs(a.depth - b.depth) <= NEIGHBOURS.depth &&
    (atMost(a, b) <= NEIGHBOURS.lateral ||
      METRES_PER_DEGREE * Math.hypot(a.lat - b.lat, wrapAngle(a.lon - b.lon) * Math.cos(a.lat * DEGREE)) <=
        NEIGHBOURS.lateral)
  );
}

/**
 * Argo's form, |v − (a + b)/2| − |b − a|/2: how far the value lies beyond both neighbours, which is zero across a
 * front however sharp. A jump with nothing after it yet cannot be told from a spike, and fails until there is.
 */
export function spike(
  before: Sample | undefined,
  sample: Sample,
  after: Sample | undefined,
  limits: Limits,
): number {
  if (!before || !areNeighbours(before, sample)) return FLAG.pass;
  const [a, v] = [before.value, sample.value];
  if (!after || after.reading.time - sample.reading.time > NEIGHBOURS.time)
    return grade(Math.abs(v - a), { fail: limits.spike?.fail });
  if (!areNeighbours(sample, after)) return FLAG.pass;
  return grade(Math.abs(v - (a + after.value) / 2) - Math.abs(after.value - a) / 2, limits.spike);
}

/** Over at least a second, or the noise of a fast sensor would pass for change. */
export function rateOfChange(before: Sample | undefined, sample: Sample, limits: Limits): number {
  if (!before || !areNeighbours(before, sample)) return FLAG.pass;
  return grade(
    Math.abs(sample.value - before.value) / Math.max(1, sample.reading.time - before.reading.time),
    limits.rateOfChange,
  );
}
