// A few dozen positioned readings in one satellite message. docs/links.md gives the format.
import { ByteReader, DecodeError } from '#lib/core/bytes/byte-reader';
import { ByteWriter } from '#lib/core/bytes/byte-writer';
import { wrapAngle } from '#lib/core/numerics/scalar';
import type { Observation } from '#proto/events';
import { MAX_MO } from './sbd-payload.js';

export type DigestReading = Pick<Observation, 'time' | 'lat' | 'lon' | 'depth' | 'values'>;

/** A quantity's name, and the byte that stands for it. */
export interface Coded {
  name: string;
  digest: number;
}

const VERSION = 1;
/** With more, fewer than 40 readings would fit. */
export const QUANTITIES_PER_DIGEST = 2;
const BITS = { time: 8, place: 10, depth: 8, value: 10 };
/** The envelope and the fixed part of the header, and then each quantity's part. */
const OVERHEAD = { fixed: 6 + 27, perQuantity: 9 };

/** A column is stored as whole steps from `low` to `high`. */
interface Scale {
  low: number;
  high: number;
  bits: number;
}

export function digestCapacity(quantities: number): number {
  const bits = BITS.time + 2 * BITS.place + BITS.depth + quantities * BITS.value;
  return Math.floor((8 * (MAX_MO - OVERHEAD.fixed - quantities * OVERHEAD.perQuantity)) / bits);
}

/** Every reading must have every quantity, and they must span less than 18 hours. */
export function encodeDigest(readings: readonly DigestReading[], quantities: readonly Coded[]): Uint8Array {
  const first = readings[0].lon;
  const rows = readings.map(({ time, lat, lon, depth, values }) => [
    time,
    lat,
    first + wrapAngle(lon - first),
    Math.max(0, depth),
    ...quantities.map(({ name }) => values[name]),
  ]);
  const [time, lat, lon, depth, ...values] = rows[0].map((_, k) =>
    [Math.min, Math.max].map((pick) => pick(...rows.map((row) => row[k]))),
  );
  const writer = new ByteWriter()
    .write('u8', VERSION)
    .write('u8', readings.length)
    .write('u8', quantities.length);
  writer.write('u32', Math.floor(time[0])).write('u16', Math.ceil(time[1]) - Math.floor(time[0]));
  for (const [low, high] of [lat, lon])
    writer.write('i32', Math.floor(low * 1e6)).write('i32', Math.ceil(high * 1e6));
  writer.write('u16', Math.min(0xffff, Math.ceil(10 * depth[1])));
  values.forEach(([low, high], k) =>
    writer.write('u8', quantities[k].digest).write('f32', low).write('f32', high),
  );

  // Quantised on the scales as the shore will read them. Time rounds down, so that none outlives the data that replaces it.
  const { scales } = readHeader(new ByteReader(writer.finish()));
  const bits = rows
    .flatMap((row) =>
      row.map((value, k) =>
        toSteps(value, scales[k], k === 0 ? Math.floor : Math.round)
          .toString(2)
          .padStart(scales[k].bits, '0'),
      ),
    )
    .join('');
  for (let at = 0; at < bits.length; at += 8)
    writer.write('u8', Number.parseInt(bits.slice(at, at + 8).padEnd(8, '0'), 2));
  return writer.finish();
}

export function decodeDigest(
  body: Uint8Array,
  nameOf: (code: number) => string | undefined,
): DigestReading[] {
  const reader = new ByteReader(body);
  const { count, codes, scales } = readHeader(reader);
  const quantities = codes.map((code) => {
    const name = nameOf(code);
    if (!name) throw new DecodeError('it is a digest of a quantity that we do not know');
    return name;
  });
  const rowBits = scales.reduce((sum, { bits }) => sum + bits, 0);
  const bits = [...reader.bytes(Math.ceil((count * rowBits) / 8))]
    .map((byte) => byte.toString(2).padStart(8, '0'))
    .join('');
  let at = 0;
  const next = ({ low, high, bits: width }: Scale): number =>
    low + ((high - low) * Number.parseInt(bits.slice(at, (at += width)), 2)) / (2 ** width - 1);
  return Array.from({ length: count }, () => {
    const [time, lat, lon, depth, ...values] = scales.map(next);
    return {
      time,
      lat,
      lon: wrapAngle(lon),
      depth,
      values: Object.fromEntries(quantities.map((name, k) => [name, values[k]])),
    };
  });
}

function toSteps(value: number, { low, high, bits }: Scale, round: (steps: number) => number): number {
  const most = 2 ** bits - 1;
  return Math.min(most, Math.max(0, round((most * (value - low)) / (high - low || 1))));
}

function readHeader(reader: ByteReader): { count: number; codes: number[]; scales: Scale[] } {
  const version = reader.read('u8');
  if (version !== VERSION)
    throw new DecodeError(`it is a digest of version ${version}, which needs a newer Halocline`);
  const [count, quantityCount, start] = [reader.read('u8'), reader.read('u8'), reader.read('u32')];
  const degrees = (): Scale => ({
    low: reader.read('i32') / 1e6,
    high: reader.read('i32') / 1e6,
    bits: BITS.place,
  });
  const scales = [{ low: start, high: start + reader.read('u16'), bits: BITS.time }, degrees(), degrees()];
  scales.push({ low: 0, high: reader.read('u16') / 10, bits: BITS.depth });
  const codes = Array.from({ length: quantityCount }, () => {
    const code = reader.read('u8');
    scales.push({ low: reader.read('f32'), high: reader.read('f32'), bits: BITS.value });
    return code;
  });
  const isSound = scales.every(
    ({ low, high }, k) => low <= high && Math.max(-low, high) <= (k === 1 ? 90 : 1e15),
  );
  if (!isSound) throw new DecodeError('it is a digest with impossible bounds');
  return { count, codes, scales };
}
