import { ByteReader, DecodeError } from '#lib/core/bytes/byte-reader';
import { ByteWriter } from '#lib/core/bytes/byte-writer';
import type { Frame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { LAYOUTS } from '#lib/protocols/imc/layouts';
import type { Message } from '#lib/protocols/imc/message';
import { encodePayload as encodeImc, readPayload } from '#lib/protocols/imc/payload';

/** Bytes in one message, from a vehicle and to it. */
export const MAX_MO = 340;
export const MAX_MT = 270;

const TYPE = {
  update: 2001,
  command: 2005,
  imc: 2010,
  extendedUpdate: 2011,
  operation: 2012,
  frame: 2013,
  digest: 0x4c48,
};
/** Subscriptions, and positions meant for other shore stations. */
const NOTICES = [2003, 2004, 2006, 2007];

export interface DevicePosition {
  id: number;
  time: number;
  lat: number;
  lon: number;
  positionClass?: number;
}

interface Envelope {
  source: number;
  destination: number;
}

export type Sendable = Envelope &
  (
    | { kind: 'imc'; time: number; message: Message }
    | { kind: 'command'; text: string }
    | { kind: 'digest'; body: Uint8Array }
  );

export type SbdPayload =
  | Sendable
  | { kind: 'plain'; text: string }
  | (Envelope &
      (
        | { kind: 'positions'; positions: DevicePosition[] }
        | { kind: 'operation'; time: number; isActive: boolean }
        | { kind: 'frame'; frame: Frame }
        | { kind: 'notice'; type: number }
      ));

/** Throws a DecodeError if it is neither a known type nor text. */
export function decodePayload(bytes: Uint8Array): SbdPayload {
  if (bytes.length < 6) return plainText(bytes);
  const reader = new ByteReader(bytes);
  const envelope = { source: reader.read('u16'), destination: reader.read('u16') };
  const type = reader.read('u16');
  // Ours is "HL" in ASCII, which text could have there too; a version byte cannot be text.
  if (type === TYPE.digest && bytes[6] < 9) return { ...envelope, kind: 'digest', body: reader.bytes() };
  switch (type) {
    case TYPE.imc: {
      const [id, time] = [reader.read('u16'), reader.read('u32')];
      return { ...envelope, kind: 'imc', time, message: readPayload(reader, id) };
    }
    case TYPE.command:
      return { ...envelope, kind: 'command', text: reader.text(reader.read('u16')) };
    case TYPE.update:
    case TYPE.extendedUpdate:
      return {
        ...envelope,
        kind: 'positions',
        positions: readPositions(reader, type === TYPE.extendedUpdate),
      };
    case TYPE.operation:
      return { ...envelope, kind: 'operation', time: reader.read('f64'), isActive: reader.read('u8') === 1 };
    case TYPE.frame:
      return { ...envelope, kind: 'frame', frame: wholeFrame(reader.bytes()) };
    default:
      return NOTICES.includes(type) ? { ...envelope, kind: 'notice', type } : plainText(bytes);
  }
}

export function encodePayload(payload: Sendable): Uint8Array {
  const writer = new ByteWriter()
    .write('u16', payload.source)
    .write('u16', payload.destination)
    .write('u16', TYPE[payload.kind]);
  if (payload.kind === 'command') writer.sized(new TextEncoder().encode(payload.text));
  else if (payload.kind === 'digest') writer.bytes(payload.body);
  else
    writer
      .write('u16', LAYOUTS[payload.message.type].id)
      .write('u32', payload.time)
      .bytes(encodeImc(payload.message));
  return writer.finish();
}

export function wholeFrame(bytes: Uint8Array): Frame {
  const frame = new FrameReader().push(bytes).at(0);
  if (frame?.bytes.length !== bytes.length) throw new DecodeError('it is not one whole IMC frame');
  return frame;
}

function readPositions(reader: ByteReader, hasClass: boolean): DevicePosition[] {
  const positions: DevicePosition[] = [];
  while (reader.remaining > 0) {
    const position = {
      id: reader.read('u16'),
      time: reader.read('u32'),
      lat: reader.read('i32') / 1e6,
      lon: reader.read('i32') / 1e6,
    };
    positions.push(hasClass ? { ...position, positionClass: reader.read('u8') } : position);
  }
  return positions;
}

function plainText(bytes: Uint8Array): SbdPayload {
  const text = new TextDecoder().decode(bytes).replace(/\0+$/, '');
  if (/[^\P{Cc}\t\r\n]|\ufffd/u.test(text))
    throw new DecodeError('it is binary, and of no type that we know');
  return { kind: 'plain', text };
}
