import { isoTime, type ObservationView } from '#lib/api/views';
import { flagsOf } from './quality/usable-values.js';
import type { Observation } from '#proto/events';

export function toObservationView(
  reading: Observation,
): ObservationView & Required<Omit<ObservationView, 'stamp'>> {
  const { id, platform, time: seconds, lat, lon, depth, values, quality, stamp } = reading;
  const [flags, findings] = [flagsOf(reading), quality?.findings ?? []];
  return {
    id,
    platform,
    time: isoTime(seconds),
    ...(stamp !== undefined && { stamp }),
    lat,
    lon,
    depth,
    values,
    flags,
    findings,
  };
}
