import { ByteReader } from '#lib/core/bytes/byte-reader';
import { ByteWriter } from '#lib/core/bytes/byte-writer';
import { crc16 } from './crc16.js';
import { LAYOUTS } from './layouts.js';
import type { Message } from './message.js';
import { encodePayload, readPayload, typeOf } from './payload.js';

export const HEADER_SIZE = 20;
export const CRC_SIZE = 2;

export interface Header {
  sync: number;
  littleEndian: boolean;
  /** Unix seconds on the sender's clock. */
  time: number;
  src: number;
  srcEntity: number;
  dst: number;
  dstEntity: number;
}

/** A whole frame whose CRC is right. */
export interface Frame extends Header {
  id: number;
  bytes: Uint8Array;
}

export function encodeFrame(header: Header, message: Message): Uint8Array {
  const payload = encodePayload(message, header.littleEndian);
  if (payload.length > 0xffff) throw new RangeError(`${message.type} is too large for an IMC frame`);
  const writer = new ByteWriter(header.littleEndian)
    .write('u16', header.sync)
    .write('u16', LAYOUTS[message.type].id)
    .write('u16', payload.length)
    .write('f64', header.time)
    .write('u16', header.src)
    .write('u8', header.srcEntity)
    .write('u16', header.dst)
    .write('u8', header.dstEntity)
    .bytes(payload);
  return writer.write('u16', crc16(writer.finish())).finish();
}

export function payloadReader({ bytes, littleEndian }: Frame): ByteReader {
  return new ByteReader(bytes.subarray(HEADER_SIZE, -CRC_SIZE), littleEndian);
}

/** Undefined for a type that we do not use. Throws a DecodeError if one that we do use is malformed. */
export function decodeFrame(frame: Frame): Message | undefined {
  return typeOf(frame.id) && readPayload(payloadReader(frame), frame.id);
}
