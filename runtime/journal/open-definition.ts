import { type Campaign, type ReadCampaign, readCampaign } from '#lib/campaign/campaign';
import { keptAdditions } from '#lib/campaign/campaign-additions';
import { fromOutline, type Outline } from '#lib/campaign/outline';
import { openWithout, without } from '#lib/campaign/set-aside';
import { LINK_KINDS } from '#lib/links/registry';
import type { Event } from '#proto/events';

export interface DefinedCampaign extends Campaign {
  simulated: boolean;
  /** The journal position of its definition, and its time. */
  definitionSeq: number;
  definedAt: number;
}

/** A definition with its files, as it passes between threads. */
export interface PackedCampaign extends Pick<
  DefinedCampaign,
  'name' | 'document' | 'simulated' | 'definitionSeq' | 'definedAt'
> {
  files: Map<string, Uint8Array>;
}

export function pack({
  name,
  document,
  files,
  simulated,
  definitionSeq,
  definedAt,
}: DefinedCampaign): PackedCampaign {
  return { name, document, files: new Map(files), simulated, definitionSeq, definedAt };
}

/** A campaign that is deleted and made again has the same name and position, but not the same time. */
export function keyOf({ name, definitionSeq, definedAt }: PackedCampaign | DefinedCampaign): string {
  return `${name}/${definitionSeq}/${definedAt}`;
}

/** With an outline, it is quick however large the campaign is. */
export async function unpack(
  { document, files, simulated, definitionSeq, definedAt }: PackedCampaign,
  outline?: Outline,
): Promise<DefinedCampaign> {
  const additions = await keptAdditions((name) => files.get(name));
  const readFile = (name: string): Promise<Uint8Array> =>
    Promise.resolve(files.get(name) ?? new Uint8Array());
  const read = async (part: unknown): Promise<ReadCampaign> => {
    const found = await readCampaign(part, readFile, LINK_KINDS, additions);
    // The file of a part that is set aside stays with the campaign.
    if (part !== document) for (const [name, bytes] of files) found.files.set(name, bytes);
    return found;
  };
  const place = { document, simulated, definitionSeq, definedAt };
  if (!outline)
    return { ...(await openWithout(document, async (part) => (await read(part)).resolve())), ...place };
  const { setAside = [] } = outline;
  return fromOutline(await read(without(document, setAside)), outline, { ...place, setAside });
}

/** The campaign that a Definition event describes. */
export async function openDefinition(
  event: Event | undefined,
  readFile: (sha256: string) => Promise<Uint8Array>,
  open: (packed: PackedCampaign) => Promise<DefinedCampaign> = unpack,
): Promise<DefinedCampaign> {
  if (event?.body?.$case !== 'definition')
    throw new Error("The journal has no definition where the campaign's should be.");
  const { document, files: hashes, simulated } = event.body.definition;
  const files = new Map<string, Uint8Array>();
  for (const [name, hash] of Object.entries(hashes)) files.set(name, await readFile(hash));
  return open({
    name: event.campaign,
    document: JSON.parse(document),
    files,
    simulated,
    definitionSeq: event.seq,
    definedAt: event.time,
  });
}
