import { type Campaign, openCampaign } from '#lib/campaign/campaign';
import { keptAdditions } from '#lib/campaign/campaign-additions';
import { LINK_KINDS } from '#lib/links/registry';
import type { Event } from '#proto/events';

export interface DefinedCampaign extends Campaign {
  simulated: boolean;
  /** The journal position of its definition. */
  definitionSeq: number;
}

/** The campaign that a Definition event describes. */
export async function openDefinition(
  event: Event | undefined,
  readFile: (sha256: string) => Promise<Uint8Array>,
): Promise<DefinedCampaign> {
  if (event?.body?.$case !== 'definition')
    throw new Error("The journal has no definition where the campaign's should be.");
  const { document, files, simulated } = event.body.definition;
  const read = (name: string): Promise<Uint8Array> => readFile(files[name]);
  const additions = await keptAdditions((name) => (name in files ? read(name) : undefined));
  const campaign = await openCampaign(JSON.parse(document), read, LINK_KINDS, additions);
  return { ...campaign, simulated, definitionSeq: event.seq };
}
