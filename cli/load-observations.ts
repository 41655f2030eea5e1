import type { Campaign } from '#lib/campaign/campaign';
import { type ObservationOptions, readObservations } from '#lib/formats/observations';
import type { ReadOptions } from '#lib/formats/read-options';
import type { Observation } from '#proto/events';
import { openInput, printWarnings } from './open-input.js';
import { SkippedRows } from './skipped-rows.js';

/**
 * The readings of some files, each once, as `import` would store them. What is skipped or assumed goes to stderr.
 * Models take `usableValues` of each.
 */
export async function loadObservations(
  campaign: Campaign,
  paths: readonly string[],
  options: ReadOptions & Pick<ObservationOptions, 'platform' | 'time' | 'track'> = {},
): Promise<Observation[]> {
  const fields = Object.keys(campaign.settings.fields);
  const byId = new Map<string, Observation>();
  for (const path of paths) {
    const file = await openInput(path, options);
    const skipped = new SkippedRows();
    for (const item of readObservations(file, { ...options, fields, onSkip: skipped.add }))
      byId.set(item.id, item);
    for (const line of skipped.describe()) file.warnings.add(`Skipped ${line}`);
    printWarnings(file);
  }
  return [...byId.values()];
}
