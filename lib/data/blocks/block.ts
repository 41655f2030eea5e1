// Readings are stored in blocks: some of one platform's, in the order that they came, as columns.
import type { Finding, Observation, Quality } from '#proto/events';

/** A campaign numbers its readings as it stores them. */
export type StoredObservation = Observation & { ordinal: number };

/** What many readings have in common. One from before quality control has no findings at all. */
export interface Kind {
  variables: string[];
  quality: Quality | undefined;
}

/**
 * A block as it is stored. `content` is the length of a header in 32 bits, and the header as JSON, padded to 8 bytes.
 * Then come COLUMNS, the stamps if there are any, and each reading's values in turn, as 64-bit floats. Last is the
 * number of each reading's kind, in 16 bits. All are little-endian. `ids` is a JSON list.
 */
export interface PackedBlock {
  content: Uint8Array;
  ids: string;
}

interface Header {
  count: number;
  values: number;
  hasStamps: boolean;
  kinds: Kind[];
}

const COLUMNS = ['ordinal', 'time', 'lat', 'lon', 'depth'] as const;

/** Times are kept to the microsecond. */
export function storedTime(seconds: number): number {
  return Math.round(seconds * 1e6) / 1e6;
}

export class Block {
  readonly count: number;
  readonly kinds: readonly Kind[];
  readonly ordinal: Float64Array;
  readonly time: Float64Array;
  readonly lat: Float64Array;
  readonly lon: Float64Array;
  readonly depth: Float64Array;
  readonly values: Float64Array;
  readonly kindOf: Uint16Array;
  /** Where each reading's values start. */
  readonly starts: Uint32Array;
  /** NaN where a reading has none. */
  private readonly stamp: Float64Array;
  private parsedIds: string[] | undefined;

  constructor(
    readonly platform: string,
    readonly packed: PackedBlock,
  ) {
    const content = packed.content.byteOffset % 8 === 0 ? packed.content : new Uint8Array(packed.content);
    const { buffer, byteOffset } = content;
    const end = 4 + new Uint32Array(buffer, byteOffset, 1)[0];
    const header = JSON.parse(decoder.decode(content.subarray(4, end))) as Header;
    const { count } = header;
    let at = byteOffset + padded(end);
    const floats = (length: number): Float64Array =>
      new Float64Array(buffer, (at += 8 * length) - 8 * length, length);
    [this.count, this.kinds] = [count, header.kinds];
    [this.ordinal, this.time, this.lat, this.lon, this.depth] = COLUMNS.map(() => floats(count));
    this.stamp = floats(header.hasStamps ? count : 0);
    this.values = floats(header.values);
    this.kindOf = new Uint16Array(buffer, at, count);
    this.starts = new Uint32Array(count);
    for (let k = 1; k < count; k++)
      this.starts[k] = this.starts[k - 1] + this.kinds[this.kindOf[k - 1]].variables.length;
  }

  static of(platform: string, readings: readonly StoredObservation[]): Block {
    return new Block(platform, pack(readings));
  }

  get ids(): string[] {
    return (this.parsedIds ??= JSON.parse(this.packed.ids) as string[]);
  }

  /** Its `quality` is shared with others of its kind. */
  reading(k: number): StoredObservation {
    const { variables, quality } = this.kinds[this.kindOf[k]];
    const values: Observation['values'] = {};
    for (let j = 0; j < variables.length; j++) values[variables[j]] = this.values[this.starts[k] + j];
    return {
      ordinal: this.ordinal[k],
      id: this.ids[k],
      platform: this.platform,
      time: this.time[k],
      lat: this.lat[k],
      lon: this.lon[k],
      depth: this.depth[k],
      values,
      quality,
      stamp: k < this.stamp.length && !Number.isNaN(this.stamp[k]) ? this.stamp[k] : undefined,
    };
  }

  readings(): StoredObservation[] {
    return Array.from(this.kindOf, (_, k) => this.reading(k));
  }
}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

function padded(length: number): number {
  return 8 * Math.ceil(length / 8);
}

function pack(readings: readonly StoredObservation[]): PackedBlock {
  const count = readings.length;
  const kinds: Kind[] = [];
  const kindOf = readings.map((reading) => {
    // Kinds that have not come lately are taken for new ones, since a slow sensor's never repeat.
    for (let k = kinds.length - 1; k >= 0 && k >= kinds.length - 16; k--)
      if (isOf(kinds[k], reading)) return k;
    return kinds.push({ variables: Object.keys(reading.values), quality: reading.quality }) - 1;
  });
  const values = kindOf.reduce((sum, kind) => sum + kinds[kind].variables.length, 0);
  const hasStamps = readings.some(({ stamp }) => stamp !== undefined);
  const header = encoder.encode(JSON.stringify({ count, values, hasStamps, kinds } satisfies Header));
  const [start, columns] = [padded(4 + header.length), COLUMNS.length + Number(hasStamps)];
  const content = new Uint8Array(start + 8 * (columns * count + values) + 2 * count);
  new Uint32Array(content.buffer, 0, 1)[0] = header.length;
  content.set(header, 4);
  const floats = new Float64Array(content.buffer, start, columns * count + values);
  let at = columns * count;
  readings.forEach((reading, k) => {
    floats[k] = reading.ordinal;
    floats[count + k] = storedTime(reading.time);
    floats[2 * count + k] = reading.lat;
    floats[3 * count + k] = reading.lon;
    floats[4 * count + k] = reading.depth;
    if (hasStamps) floats[5 * count + k] = reading.stamp ?? NaN;
    for (const name in reading.values) floats[at++] = reading.values[name];
  });
  new Uint16Array(content.buffer, start + floats.byteLength, count).set(kindOf);
  return { content, ids: JSON.stringify(readings.map(({ id }) => id)) };
}

function isOf(kind: Kind, { values, quality }: Observation): boolean {
  let count = 0;
  for (const name in values) if (kind.variables[count++] !== name) return false;
  const [own, other] = [kind.quality?.findings, quality?.findings];
  if (count !== kind.variables.length || own?.length !== other?.length) return false;
  return own === other || (own ?? []).every((finding, k) => isSame(finding, other?.[k]));
}

function isSame({ quantity, test, flag, at }: Finding, other: Finding | undefined): boolean {
  return quantity === other?.quantity && test === other.test && flag === other.flag && at === other.at;
}
