import type { Campaign } from '#lib/campaign/campaign';
import type { Provenance } from '#lib/formats/export/cf';
import { now } from '#runtime/clock';

export function provenanceOf({ name, settings }: Campaign, url: string): Provenance {
  const { description, attributes = {} } = settings;
  return { campaign: name, description, attributes, created: now(), query: `GET ${url}` };
}
