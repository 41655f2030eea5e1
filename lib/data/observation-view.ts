import { isoTime, type ObservationView } from '#lib/api/views';
import { flagsOf } from './quality/usable-values.js';
import type { Observation } from '#proto/events';

export function toObservationView(reading: Observation): Required<ObservationView> {
  const { id, platform, time: seconds, lat, lon, depth, values, quality } = reading;
  const [flags, findings] = [flagsOf(reading), quality?.findings ?? []];
  return { id, platform, time: isoTime(seconds), lat, lon, depth, values, flags, findings };
}
