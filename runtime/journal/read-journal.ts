import { concatBytes } from '#lib/core/bytes/byte-writer';
import type { Event } from '#proto/events';
import type { JournalServiceClient } from '#proto/journal';
import { collect } from '../network/rpc/collect.js';
import { decodeEvent } from './decode-event.js';
/** A journal's events after a position, from control, up to its end. */
export async function* readJournal(
  control: JournalServiceClient,
  campaign: string,
  after: number,
): AsyncGenerator<Event> {
  for await (const { page } of control.readEvents({ campaign, after, paged: true }))
    for (const bytes of page) yield decodeEvent(bytes);
}

/** A file that a definition names. */
export async function readJournalFile(control: JournalServiceClient, sha256: string): Promise<Uint8Array> {
  return concatBytes((await collect(control.readFile({ sha256 }))).map(({ chunk }) => chunk));
}
