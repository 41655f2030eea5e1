import type { Event } from '#proto/events';
import type { EncodedAnnouncement } from '#proto/journal';
import type { Closable } from '#runtime/service/teardown';

/** Just under what a stock NATS server takes. */
export const MAX_MESSAGE_BYTES = 1_000_000;
export const MAX_BATCH = 128;
export const RETRY_MILLISECONDS = 500;

export type Listener = (announcement: EncodedAnnouncement) => void;

export interface Bus extends Closable {
  /** Offers events to the journal, as one message. The bus can still lose it, so its sender keeps a copy until they are settled. */
  submit(...events: Event[]): Promise<void>;
  /** Hands over submitted events in order, earlier ones too. A batch comes again until `accept` resolves. Several consumers share them. */
  consume(accept: (events: Event[]) => Promise<void>): Promise<Closable>;
  /** Reaches those who are listening now, at most once. */
  announce(announcement: EncodedAnnouncement): void;
  listen(hear: Listener): Promise<Closable>;
  isConnected(): boolean;
}

export function checkSize(bytes: Uint8Array): Uint8Array {
  if (bytes.length > MAX_MESSAGE_BYTES) {
    throw new RangeError(`A bus message of ${bytes.length} bytes is over the limit of ${MAX_MESSAGE_BYTES}.`);
  }
  return bytes;
}

/** What a gateway announces as settled once it has a halt in hand. */
export function heardId(eventId: string): string {
  return `heard/${eventId}`;
}
