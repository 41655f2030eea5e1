import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { entryOf } from '#lib/core/maps';
import type { Event } from '#proto/events';
import { encodeEvent } from './decode-event.js';

/** The number of `events` in `EventBatch`. */
const EVENTS = 1;
const writer = new BinaryWriter();
const encoded = new WeakMap<Event, Uint8Array>();

/** An event as it stands in a batch. It is encoded once, for the spool and the bus alike, so it must not change after. */
export function batchEntry(event: Event): Uint8Array {
  return entryOf(encoded, event, () => {
    const bytes = encodeEvent(event);
    return writer.tag(EVENTS, WireType.LengthDelimited).bytes(bytes).finish();
  });
}

/** An `EventBatch`, which is nothing but its entries. */
export function encodeBatch(events: readonly Event[]): Uint8Array {
  return concatBytes(events.map(batchEntry));
}
