import { BinaryReader } from '@bufbuild/protobuf/wire';
import { Event, Readings } from '#proto/events';

/** The number of `readings` in events.proto. */
const READINGS = 21;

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
        return (readings ??= Readings.decode(encoded));
      },
    };
    return event;
  }
  return Event.decode(bytes);
}
