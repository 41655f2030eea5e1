import { type ByteReader, DecodeError } from '#lib/core/bytes/byte-reader';
import { ByteWriter } from '#lib/core/bytes/byte-writer';
import { LAYOUTS } from './layouts.js';
import type { FieldType, Message, MessageType } from './message.js';

const NULL_MESSAGE = 0xffff;
const MAX_NESTING = 16;
const TYPES = new Map(
  Object.entries(LAYOUTS).map(([type, { id }]): [number, MessageType] => [id, type as MessageType]),
);

const FIELDS = new Map(
  Object.entries(LAYOUTS).map(([type, { fields }]) => [type, Object.entries<FieldType>(fields)]),
);

export function typeOf(id: number): MessageType | undefined {
  return TYPES.get(id);
}

function layoutOf(type: MessageType): [string, FieldType][] {
  return FIELDS.get(type) ?? [];
}

/** Nested messages carry no length, so an unknown one makes the whole undecodable. */
export function readPayload(reader: ByteReader, id: number, nesting = 0): Message {
  const type = typeOf(id);
  if (!type) throw new DecodeError(`it holds IMC message ${id}, which is not one that we read`);
  if (nesting > MAX_NESTING) throw new DecodeError(`its messages nest more than ${MAX_NESTING} deep`);
  const fields = layoutOf(type).map(
    ([name, field]) => [name, readField(reader, field, nesting + 1)] as const,
  );
  return { type, fields: Object.fromEntries(fields) } as Message;
}

function readField(reader: ByteReader, field: FieldType, nesting: number): unknown {
  switch (field) {
    case 'text':
      return reader.text(reader.read('u16'));
    case 'bytes':
      return reader.bytes(reader.read('u16'));
    case 'message': {
      const id = reader.read('u16');
      return id === NULL_MESSAGE ? null : readPayload(reader, id, nesting);
    }
    case 'list': {
      const items: unknown[] = [];
      for (let left = reader.read('u16'); left > 0; left--) items.push(readField(reader, 'message', nesting));
      return items.filter((item) => item !== null);
    }
    default:
      return reader.read(field);
  }
}

export function encodePayload(message: Message, littleEndian = true): Uint8Array {
  const writer = new ByteWriter(littleEndian);
  writeFields(writer, message);
  return writer.finish();
}

function writeFields(writer: ByteWriter, { type, fields }: Message): void {
  for (const [name, field] of layoutOf(type)) {
    const value: unknown = Reflect.get(fields, name);
    if (field === 'text') writer.sized(new TextEncoder().encode(value as string));
    else if (field === 'bytes') writer.sized(value as Uint8Array);
    else if (field === 'message') writeNested(writer, value as Message | null);
    else if (field === 'list') {
      writer.write('u16', (value as Message[]).length);
      for (const item of value as Message[]) writeNested(writer, item);
    } else writer.write(field, value as number);
  }
}

function writeNested(writer: ByteWriter, message: Message | null): void {
  writer.write('u16', message ? LAYOUTS[message.type].id : NULL_MESSAGE);
  if (message) writeFields(writer, message);
}
