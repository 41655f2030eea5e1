import type { Campaign } from '#lib/campaign/campaign';
import type { Provenance } from '#lib/data/formats/export/provenance';
import { now } from '#runtime/service/clock';

export function provenanceOf({ name, settings, simulated }: Campaign, url: string): Provenance {
  const { description, attributes = {}, waterLevel, vehicles } = settings;
  return {
    ...{ campaign: name, description, attributes, created: now(), query: `GET ${url}` },
    isSimulated: simulated === true,
    // A rehearsal has no tide.
    hasWaterLevel: waterLevel !== undefined && !simulated,
    kinds: new Map(vehicles.map((vehicle) => [vehicle.name, vehicle.kind])),
  };
}

/** Of a download. A CSV has nowhere else to say that it is of a rehearsal. */
export function fileNameOf({ name, simulated }: Campaign, what: string): string {
  return `${name}${simulated ? '-simulated' : ''}-${what}`;
}
