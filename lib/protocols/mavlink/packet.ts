import { ByteReader } from '#lib/core/bytes/byte-reader';
import { ByteWriter, concatBytes } from '#lib/core/bytes/byte-writer';
import type { Scalar } from '#lib/core/bytes/scalars';
import { LAYOUTS, type MavMessage, type MavType } from './message.js';
import { SIGNATURE_SIZE, type Signer } from './signer.js';

export interface Packet {
  system: number;
  component: number;
  message: MavMessage;
}

export interface ReceivedPacket extends Packet {
  /** Counts the sender's packets, and wraps at 256. */
  sequence: number;
  /** The whole of it, if it is signed. */
  signed: Uint8Array | undefined;
}

/** What can be told of a packet of any type. */
export interface PacketHead {
  id: number;
  size: number;
  /** Of a type that we use. */
  packet?: ReceivedPacket;
}

/** An autopilot speaks version 1 until it has heard version 2. */
const START = { v1: 0xfe, v2: 0xfd };
const SIGNED = 1;
/** Stands for the zeros that a payload leaves out. */
const PADDING = new Uint8Array(64);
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

export function encodePacket(
  { system, component, message }: Packet,
  sequence: number,
  signer?: Signer,
): Uint8Array {
  const { id, crcExtra, fields } = LAYOUTS[message.type];
  const writer = new ByteWriter();
  for (const [name, kind] of Object.entries<Scalar | number>(fields)) {
    const value: unknown = Reflect.get(message.fields, name);
    if (typeof kind !== 'number') writer.write(kind, value as number);
    else writer.bytes(Uint8Array.from({ length: kind }, (_, k) => (value as string).charCodeAt(k) || 0));
  }
  const whole = writer.finish();
  // Version 2 leaves out the payload's trailing zeros.
  const payload = whole.subarray(0, Math.max(1, whole.findLastIndex((byte) => byte !== 0) + 1));
  const header = Uint8Array.of(
    START.v2,
    payload.length,
    signer ? SIGNED : 0,
    0,
    sequence,
    system,
    component,
    id,
    id >> 8,
    id >> 16,
  );
  const crc = checksum(concatBytes([header.subarray(1), payload]), crcExtra);
  const bytes = concatBytes([header, payload, Uint8Array.of(crc, crc >> 8)]);
  return signer?.sign(bytes) ?? bytes;
}

/** Cuts a byte stream into the packets that we use, and skips the others. It holds at most one packet's bytes. */
export class PacketReader {
  private pending: Uint8Array = new Uint8Array();

  constructor(private readonly onJunk?: (bytes: Uint8Array) => void) {}

  push(chunk: Uint8Array): ReceivedPacket[] {
    return this.scan(concatBytes([this.pending, chunk]), false);
  }

  end(): ReceivedPacket[] {
    return this.scan(this.pending, true);
  }

  private scan(bytes: Uint8Array, isLast: boolean): ReceivedPacket[] {
    const packets: ReceivedPacket[] = [];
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

export function packetAt(bytes: Uint8Array, at: number): PacketHead | 'junk' | 'incomplete' {
  const isV2 = bytes[at] === START.v2;
  if (!isV2 && bytes[at] !== START.v1) return 'junk';
  const headerSize = isV2 ? 10 : 6;
  if (at + headerSize > bytes.length) return 'incomplete';
  if (isV2 && bytes[at + 2] > SIGNED) return 'junk';
  const crcAt = at + headerSize + bytes[at + 1];
  const isSigned = isV2 && bytes[at + 2] === SIGNED;
  const size = crcAt + 2 - at + (isSigned ? SIGNATURE_SIZE : 0);
  if (at + size > bytes.length) return 'incomplete';

  const from = at + (isV2 ? 4 : 2);
  const id = bytes[from + 3] | (isV2 ? (bytes[from + 4] << 8) | (bytes[from + 5] << 16) : 0);
  const type = TYPES.get(id);
  if (!type) return { id, size };
  if (
    checksum(bytes.subarray(at + 1, crcAt), LAYOUTS[type].crcExtra) !==
    (bytes[crcAt] | (bytes[crcAt + 1] << 8))
  )
    return 'junk';
  const message = decodePayload(type, bytes.subarray(at + headerSize, crcAt));
  const signed = isSigned ? bytes.slice(at, at + size) : undefined;
  return {
    id,
    size,
    packet: { sequence: bytes[from], system: bytes[from + 1], component: bytes[from + 2], message, signed },
  };
}

function decodePayload(type: MavType, payload: Uint8Array): MavMessage {
  const reader = new ByteReader(concatBytes([payload, PADDING]));
  const text = (length: number): string =>
    String.fromCharCode(...Array.from({ length }, () => reader.read('u8')))
      .replace(/\0.*/s, '')
      .replace(/[^ -~]/g, '?');
  const fields: Record<string, number | string> = {};
  for (const [name, kind] of Object.entries<Scalar | number>(LAYOUTS[type].fields))
    fields[name] = typeof kind === 'number' ? text(kind) : reader.read(kind);
  return { type, fields } as MavMessage;
}
