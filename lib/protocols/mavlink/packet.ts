import { ByteReader } from '#lib/core/bytes/byte-reader';
import { ByteWriter, concatBytes } from '#lib/core/bytes/byte-writer';
import type { Scalar } from '#lib/core/bytes/scalars';
import { LAYOUTS, type MavMessage, type MavType } from './message.js';

export interface Packet {
  system: number;
  component: number;
  message: MavMessage;
}

/** An autopilot speaks version 1 until it has heard version 2. */
const START = { v1: 0xfe, v2: 0xfd };
const SIGNED = 1;
const SIGNATURE_SIZE = 13;
const TYPES = new Map(
  Object.entries(LAYOUTS).map(([type, { id }]): [number, MavType] => [id, type as MavType]),
);

/** CRC-16/MCRF4XX of the bytes and then `extra`. */
function checksum(bytes: Uint8Array, extra: number): number {
  let crc = 0xffff;
  for (let k = 0; k <= bytes.length; k++) {
    crc ^= k < bytes.length ? bytes[k] : extra;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x8408 : crc >>> 1;
  }
  return crc;
}

export function encodePacket({ system, component, message }: Packet, sequence: number): Uint8Array {
  const { id, crcExtra, fields } = LAYOUTS[message.type];
  const writer = new ByteWriter();
  for (const [name, type] of Object.entries<Scalar>(fields))
    writer.write(type, Reflect.get(message.fields, name) as number);
  const whole = writer.finish();
  // Version 2 leaves out the payload's trailing zeros.
  const payload = whole.subarray(0, Math.max(1, whole.findLastIndex((byte) => byte !== 0) + 1));
  const header = Uint8Array.of(
    START.v2,
    payload.length,
    0,
    0,
    sequence,
    system,
    component,
    id,
    id >> 8,
    id >> 16,
  );
  const crc = checksum(concatBytes([header.subarray(1), payload]), crcExtra);
  return concatBytes([header, payload, Uint8Array.of(crc, crc >> 8)]);
}

/** Cuts a byte stream into the packets that we use, and skips the others. It holds at most one packet's bytes. */
export class PacketReader {
  private pending: Uint8Array = new Uint8Array();

  constructor(private readonly onJunk?: (bytes: Uint8Array) => void) {}

  push(chunk: Uint8Array): Packet[] {
    return this.scan(concatBytes([this.pending, chunk]), false);
  }

  end(): Packet[] {
    return this.scan(this.pending, true);
  }

  private scan(bytes: Uint8Array, isLast: boolean): Packet[] {
    const packets: Packet[] = [];
    const junk: number[] = [];
    let at = 0;
    while (at < bytes.length) {
      const found = packetAt(bytes, at);
      if (found === 'incomplete' && !isLast) break;
      if (typeof found === 'string' || (!found.packet && hidesPacket(bytes, at, found.size)))
        junk.push(bytes[at++]);
      else {
        if (found.packet) packets.push(found.packet);
        at += found.size;
      }
    }
    if (junk.length > 0) this.onJunk?.(Uint8Array.from(junk));
    this.pending = bytes.slice(at);
    return packets;
  }
}

/** The CRC of a type that we lack cannot be checked, so a stray start byte would pass for one and swallow good packets. */
function hidesPacket(bytes: Uint8Array, start: number, size: number): boolean {
  for (let at = start + 1; at < start + size; at++) {
    const found = packetAt(bytes, at);
    if (typeof found !== 'string' && found.packet) return true;
  }
  return false;
}

function packetAt(bytes: Uint8Array, at: number): { size: number; packet?: Packet } | 'junk' | 'incomplete' {
  const isV2 = bytes[at] === START.v2;
  if (!isV2 && bytes[at] !== START.v1) return 'junk';
  const headerSize = isV2 ? 10 : 6;
  if (at + headerSize > bytes.length) return 'incomplete';
  if (isV2 && bytes[at + 2] > SIGNED) return 'junk';
  const crcAt = at + headerSize + bytes[at + 1];
  const size = crcAt + 2 - at + (isV2 && bytes[at + 2] === SIGNED ? SIGNATURE_SIZE : 0);
  if (at + size > bytes.length) return 'incomplete';

  const [system, component, low, middle, high] = isV2
    ? bytes.subarray(at + 5, at + 10)
    : [...bytes.subarray(at + 3, at + 6), 0, 0];
  const type = TYPES.get(low | (middle << 8) | (high << 16));
  if (!type) return { size };
  if (
    checksum(bytes.subarray(at + 1, crcAt), LAYOUTS[type].crcExtra) !==
    (bytes[crcAt] | (bytes[crcAt + 1] << 8))
  )
    return 'junk';
  const reader = new ByteReader(concatBytes([bytes.subarray(at + headerSize, crcAt), new Uint8Array(64)]));
  const fields = Object.entries<Scalar>(LAYOUTS[type].fields).map(
    ([name, scalar]) => [name, reader.read(scalar)] as const,
  );
  return {
    size,
    packet: { system, component, message: { type, fields: Object.fromEntries(fields) } as MavMessage },
  };
}
