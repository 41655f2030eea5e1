import { BinaryReader, WireType } from '@bufbuild/protobuf/wire';
import { Event, type Readings } from '#proto/events';
import { decodeReadings, encodeReadings } from './readings-codec.js';

/** The number of `readings` in events.proto. */
const READINGS = 21;

export function encodeEvent(event: Event): Uint8Array {
  const { body } = event;
  if (body?.$case !== 'readings') return Event.encode(event).finish();
  return Event.encode({ ...event, body: undefined })
    .tag(READINGS, WireType.LengthDelimited)
    .bytes(encodeReadings(body.readings))
    .finish();
}

/** A stored event. Its readings are decoded when they are first used, since most of a journal's readers pass over them. */
export function decodeEvent(bytes: Uint8Array): Event {
  const reader = new BinaryReader(bytes);
  while (reader.pos < reader.len) {
    const start = reader.pos;
    const [field, wireType] = reader.tag();
    if (field !== READINGS) {
      reader.skip(wireType);
      continue;
    }
    const encoded = reader.bytes();
    if (reader.pos < reader.len) break;
    const event = Event.decode(bytes.subarray(0, start));
    let readings: Readings | undefined;
    event.body = {
      $case: 'readings',
      get readings() {
        return (readings ??= decodeReadings(encoded));
      },
    };
    return event;
  }
  return Event.decode(bytes);
}
