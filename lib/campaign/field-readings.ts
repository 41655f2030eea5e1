import type { Reading } from '#lib/field/field-model';
import type { LocalFrame } from '#lib/geo/local-frame';
import { usableValues } from '#lib/quality/usable-values';
import type { Observation } from '#proto/events';

/** What some observations give a field's models: its values that passed quality control, in metres. */
export function fieldReadings(
  frame: LocalFrame,
  field: string,
  observations: readonly Observation[],
): Reading[] {
  return observations.flatMap((observation) => {
    const { platform, time } = observation;
    const values = usableValues(observation);
    return Object.hasOwn(values, field)
      ? [{ ...frame.toPosition(observation), platform, time, value: values[field] }]
      : [];
  });
}
