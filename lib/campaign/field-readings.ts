import type { Reading } from '#lib/field/field-model';
import { placeOf, usableValues } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import type { Campaign } from './campaign.js';
import { SOUNDINGS } from './water-level.js';

export type ReadingFrame = Pick<Campaign, 'frame' | 'waterLevel' | 'simulated'>;

/**
 * What some observations give a field's models: its values that passed quality control, in metres. Soundings are reduced
 * to the datum, and left out where the water level is not known. A simulated sea has no tide.
 */
export function fieldReadings(
  { frame, waterLevel, simulated }: ReadingFrame,
  field: string,
  observations: readonly Observation[],
): Reading[] {
  const readings: Reading[] = [];
  const tide = field === SOUNDINGS && !simulated ? waterLevel : undefined;
  for (const observation of observations) {
    const values = usableValues(observation);
    if (!Object.hasOwn(values, field)) continue;
    const place = placeOf(observation, field);
    const { east, north } = frame.toPointQuickly(place);
    const { platform, time } = observation;
    const level = tide ? tide.at(time) : 0;
    if (level !== undefined)
      readings.push({ east, north, depth: place.depth, platform, time, value: values[field] - level });
  }
  return readings;
}
