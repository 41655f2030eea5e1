import type { Campaign } from '#lib/campaign/campaign';
import type { Provenance } from '#lib/data/formats/export/cf';
import { now } from '#runtime/service/clock';

export function provenanceOf({ name, settings }: Campaign, url: string): Provenance {
  const { description, attributes = {} } = settings;
  return { campaign: name, description, attributes, created: now(), query: `GET ${url}` };
}
