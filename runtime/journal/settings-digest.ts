// Digests of parts of a campaign's settings, by which a service tells whether a change concerns it.
import type { Campaign } from '#lib/campaign/campaign';
import { targetsOf } from '#lib/campaign/goal';
import { entryOf } from '#lib/core/maps';
import { sha256 } from '../system/secrets.js';

const hashes = new WeakMap<Uint8Array, string>();

/**
 * Of some settings and the files that they name. A file that nothing names, such as a shapefile's .prj, counts for all,
 * unless only the `named` are asked for. */
export function digestOf({ files, settings }: Campaign, part: unknown, only?: 'named'): string {
  const [text, whole] = [JSON.stringify(part), only ? undefined : JSON.stringify(settings)];
  const used = [...files].filter(
    ([name]) => text.includes(JSON.stringify(name)) || whole?.includes(JSON.stringify(name)) === false,
  );
  return sha256(
    text +
      used
        .map(([, bytes]) => entryOf(hashes, bytes, () => sha256(bytes)))
        .sort()
        .join(),
  );
}

/** Of all that any model depends on. */
export function modelsDigest(campaign: Campaign): string {
  const { area, fields, waterLevel, regions, goal, vehicles } = campaign.settings;
  return digestOf(campaign, [
    { ...area, margin: undefined },
    fields,
    [regions, goal && [...targetsOf({ goal, fields, vehicles })]],
    waterLevel,
    campaign.simulated ?? false,
  ]);
}

/** Of what decides how a field's readings are held. While it stays the same, its model need not read them again. */
export function holdingDigest(campaign: Campaign, name: string): string {
  const { area, fields, waterLevel } = campaign.settings;
  const field = Object.hasOwn(fields, name) ? fields[name] : undefined;
  // These two are solved on the map's own nodes, so a keep-out changes which readings they take.
  const keepOut = field?.model === 'advection' || field?.model === 'gmrf' ? area.keepOut : undefined;
  return digestOf(campaign, [
    { ...area, margin: undefined, keepOut },
    { ...field, threshold: undefined, unit: undefined, reference: undefined },
    waterLevel,
    campaign.simulated ?? false,
  ]);
}
