import type { Campaign } from '#lib/campaign/campaign';
import { qualityControlOf } from '#lib/campaign/quality-of';
import { type ObservationOptions, readObservations } from '#lib/data/formats/observations';
import { usableValues } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import { boatAmong, boatsIn } from '#lib/links/mavlink/campaign-boats';
import { openInput, printWarnings } from './open-input.js';
import type { ReadFlags } from './read-options.js';
import { SkippedRows } from '#lib/data/formats/skipped-rows';

/**
 * The readings of some files, each once, as `import` would store them. What is skipped or assumed goes to stderr.
 * Models take `usableValues` of each.
 */
export async function loadObservations(
  campaign: Campaign,
  paths: readonly string[],
  options: ReadFlags & Pick<ObservationOptions, 'time' | 'track'> = {},
): Promise<Observation[]> {
  const fields = Object.keys(campaign.settings.fields);
  const boats = boatsIn(campaign.document, options.platform);
  const byId = new Map<string, Observation>();
  for (const path of paths) {
    const file = await openInput(path, { ...options, boatWith: (id) => boatAmong(boats, id) });
    const skipped = new SkippedRows();
    for (const item of readObservations(file, {
      ...options,
      fields,
      near: campaign.frame.origin,
      onSkip: skipped.add,
    }))
      byId.set(item.id, item);
    for (const line of skipped.describe()) file.warnings.add(`Skipped ${line}`);
    printWarnings(file);
  }
  const { flagged } = qualityControlOf(campaign).judge([...byId.values()], [], { isComplete: true });
  for (const field of fields) {
    const failed = flagged.filter((item) => field in item.values && !(field in usableValues(item))).length;
    if (failed > 0) console.error(`${failed} values of ${field} fail quality control, and are not used.`);
  }
  return flagged;
}
