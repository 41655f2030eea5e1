import { ByteReader, DecodeError } from '#lib/core/bytes/byte-reader';
import { ByteWriter, concatBytes } from '#lib/core/bytes/byte-writer';

const REVISION = 1;
const ELEMENT = {
  moHeader: 0x01,
  moPayload: 0x02,
  moLocation: 0x03,
  moConfirmation: 0x05,
  mtHeader: 0x41,
  mtPayload: 0x42,
  mtConfirmation: 0x44,
};
const FLUSH_QUEUE = 1;
const REFUSALS = [
  'the IMEI is malformed',
  'the IMEI is unknown',
  'the message is too big',
  'the payload is missing',
  'the queue is full',
  'the gateway has no resources',
  'a protocol error',
  'ring alerts are off',
  'the modem is not attached',
  'our address is refused',
  'the message number is out of range',
];

export interface MobileOriginated {
  record: number;
  imei: string;
  /** The session ended with the message transferred. */
  isTransferred: boolean;
  momsn: number;
  time: number;
  payload: Uint8Array;
  /** The network's own estimate, good to kilometres: of no use for navigation. */
  location: { lat: number; lon: number; cepKm: number } | undefined;
}

/** The length of the message that starts these bytes, once its first three have come. */
export function messageLength(bytes: Uint8Array): number | undefined {
  return bytes.length < 3 ? undefined : 3 + ((bytes[1] << 8) | bytes[2]);
}

function readElements(bytes: Uint8Array): Map<number, ByteReader> {
  const outer = new ByteReader(bytes, false);
  if (outer.read('u8') !== REVISION) throw new DecodeError('it is not DirectIP revision 1');
  const reader = new ByteReader(outer.bytes(outer.read('u16')), false);
  const elements = new Map<number, ByteReader>();
  while (reader.remaining > 0)
    elements.set(reader.read('u8'), new ByteReader(reader.bytes(reader.read('u16')), false));
  return elements;
}

function writeElements(elements: [number, Uint8Array][]): Uint8Array {
  const body = concatBytes(
    elements.map(([id, content]) => new ByteWriter(false).write('u8', id).sized(content).finish()),
  );
  return new ByteWriter(false).write('u8', REVISION).sized(body).finish();
}

export function decodeMobileOriginated(bytes: Uint8Array): MobileOriginated {
  const elements = readElements(bytes);
  const header = elements.get(ELEMENT.moHeader);
  if (!header) throw new DecodeError('it has no MO header');
  const [record, imei, status, momsn] = [
    header.read('u32'),
    header.text(15),
    header.read('u8'),
    header.read('u16'),
  ];
  header.read('u16');
  const payload = elements.get(ELEMENT.moPayload)?.bytes() ?? new Uint8Array();
  const place = elements.get(ELEMENT.moLocation);
  return {
    record,
    imei,
    isTransferred: status <= 2,
    momsn,
    time: header.read('u32'),
    payload,
    location: place && readLocation(place),
  };
}

function readLocation(reader: ByteReader): MobileOriginated['location'] {
  const flags = reader.read('u8');
  const degrees = (isNegative: number): number =>
    (isNegative ? -1 : 1) * (reader.read('u8') + reader.read('u16') / 60_000);
  return { lat: degrees(flags & 2), lon: degrees(flags & 1), cepKm: reader.read('u32') };
}

export const MO_CONFIRMATION = writeElements([[ELEMENT.moConfirmation, Uint8Array.of(1)]]);

export function encodeMobileTerminated(
  clientId: number,
  imei: string,
  payload: Uint8Array,
  flush: boolean,
): Uint8Array {
  const header = new ByteWriter(false)
    .write('u32', clientId)
    .bytes(new TextEncoder().encode(imei))
    .write('u16', flush ? FLUSH_QUEUE : 0);
  return writeElements([
    [ELEMENT.mtHeader, header.finish()],
    [ELEMENT.mtPayload, payload],
  ]);
}

/** Why the gateway refused a message, or undefined if it queued it. */
export function refusalIn(confirmation: Uint8Array): string | undefined {
  const reader = readElements(confirmation).get(ELEMENT.mtConfirmation);
  if (!reader) throw new DecodeError('it has no MT confirmation');
  reader.bytes(4 + 15 + 4);
  const status = reader.read('i16');
  return status >= 0 ? undefined : `${REFUSALS.at(-status - 1) ?? 'an unknown error'} (${status})`;
}
