import type { Reading } from '#lib/field/field-model';
import type { LocalFrame } from '#lib/core/geo/local-frame';
import { usableValues } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';

/** What some observations give a field's models: its values that passed quality control, in metres. */
export function fieldReadings(
  frame: LocalFrame,
  field: string,
  observations: readonly Observation[],
): Reading[] {
  const readings: Reading[] = [];
  for (const observation of observations) {
    const values = usableValues(observation);
    if (!Object.hasOwn(values, field)) continue;
    const { east, north } = frame.toPoint(observation);
    const { depth, platform, time } = observation;
    readings.push({ east, north, depth, platform, time, value: values[field] });
  }
  return readings;
}
