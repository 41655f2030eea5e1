// halocline.v1.Readings, byte for byte as the generated code has it. That takes ten times as long, which would be most
// of the work of an import or a rebuild. It is still used for whatever is rare.
import { type Finding, Observation, Quality, Readings } from '#proto/events';

/** A field's number times 8, plus its wire type. The stamp's takes two bytes. */
const TAG = { item: 10, id: 10, platform: 18, time: 25, lat: 33, lon: 41, depth: 49, value: 58, quality: 66 };
const ENTRY = { name: 10, value: 17 };
const STAMP = [0xd1, 0x05];
/** How many names and sets of findings are remembered, since they repeat from reading to reading. */
const REMEMBERED = 40;

export function encodeReadings({ items, replaces, source }: Readings): Uint8Array<ArrayBuffer> {
  const writer = new Writer(160 * items.length);
  for (const item of items) writer.item(item);
  if (replaces.length > 0 || source) writer.raw(Readings.encode({ items: [], replaces, source }).finish());
  return writer.finish();
}

export function decodeReadings(bytes: Uint8Array): Readings {
  const reader = new Reader(bytes);
  const items: Observation[] = [];
  while (bytes[reader.at] === TAG.item) items.push(reader.item());
  if (reader.at >= bytes.length) return { items, replaces: [], source: '' };
  const rest = Readings.decode(bytes.subarray(reader.at));
  return { ...rest, items: items.concat(rest.items) };
}

class Writer {
  private bytes: Buffer<ArrayBuffer>;
  private view: DataView;
  private at = 0;
  private readonly qualities: { findings: Finding[]; encoded: Uint8Array }[] = [];

  constructor(size: number) {
    this.bytes = Buffer.allocUnsafe(size);
    this.view = viewOf(this.bytes);
  }

  item({ id, platform, time, lat, lon, depth, values, quality, stamp }: Observation): void {
    this.reserve(80 + 3 * (id.length + platform.length));
    const start = this.open(TAG.item);
    if (id) this.text(TAG.id, id);
    if (platform) this.text(TAG.platform, platform);
    if (time !== 0) this.double(TAG.time, time);
    if (lat !== 0) this.double(TAG.lat, lat);
    if (lon !== 0) this.double(TAG.lon, lon);
    if (depth !== 0) this.double(TAG.depth, depth);
    for (const name in values) {
      this.reserve(48 + 3 * name.length);
      const entry = this.open(TAG.value);
      if (name) this.text(ENTRY.name, name);
      if (values[name] !== 0) this.double(ENTRY.value, values[name]);
      this.close(entry);
    }
    if (quality) {
      const findings = this.open(TAG.quality);
      if (quality.findings.length > 0) this.raw(this.encoded(quality));
      this.close(findings);
    }
    if (stamp !== undefined) {
      this.bytes[this.at++] = STAMP[0];
      this.double(STAMP[1], stamp);
    }
    this.close(start);
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length + 32);
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }

  finish(): Uint8Array<ArrayBuffer> {
    // A copy, since a thread that is sent part of a buffer gets all of it.
    return new Uint8Array(this.bytes.subarray(0, this.at));
  }

  private encoded(quality: Quality): Uint8Array {
    const { findings } = quality;
    const isSame = ({ quantity, test, flag, at }: Finding, k: number): boolean =>
      at === findings[k].at &&
      flag === findings[k].flag &&
      test === findings[k].test &&
      quantity === findings[k].quantity;
    const known = this.qualities.find(
      (each) => each.findings.length === findings.length && each.findings.every(isSame),
    );
    if (known) return known.encoded;
    const encoded = Quality.encode(quality).finish();
    if (this.qualities.length < REMEMBERED) this.qualities.push({ findings, encoded });
    return encoded;
  }

  private double(tag: number, value: number): void {
    this.bytes[this.at] = tag;
    this.view.setFloat64(this.at + 1, value, true);
    this.at += 9;
  }

  private text(tag: number, text: string): void {
    const start = this.open(tag);
    const { bytes } = this;
    let k = 0;
    for (; k < text.length && text.charCodeAt(k) < 128; k++) bytes[start + k] = text.charCodeAt(k);
    this.at += k === text.length ? k : bytes.write(text, start);
    this.close(start);
  }

  /** Leaves one byte for the length. */
  private open(tag: number): number {
    this.bytes[this.at] = tag;
    return (this.at += 2);
  }

  private close(start: number): void {
    let length = this.at - start;
    let place = start - 1;
    if (length >= 128) {
      const more = Math.floor((31 - Math.clz32(length)) / 7);
      this.bytes.copyWithin(start + more, start, this.at);
      this.at += more;
      for (; length >= 128; length >>>= 7) this.bytes[place++] = 128 | (length & 127);
    }
    this.bytes[place] = length;
  }

  private reserve(size: number): void {
    if (this.at + size <= this.bytes.length) return;
    this.bytes = Buffer.concat([this.bytes], 2 * (this.at + size));
    this.view = viewOf(this.bytes);
  }
}

interface Known<Value> {
  start: number;
  length: number;
  value: Value;
}

class Reader {
  at = 0;
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly names: Known<string>[] = [];
  private readonly qualities: Known<Quality>[] = [];

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = viewOf(bytes);
  }

  item(): Observation {
    const { bytes } = this;
    const length = this.length();
    const [start, end] = [this.at, this.at + length];
    const is = (tag: number): boolean => this.at < end && bytes[this.at] === tag;
    const id = is(TAG.id) ? this.text(this.length()) : '';
    const platform = is(TAG.platform) ? this.remembered(this.names, this.name) : '';
    const time = is(TAG.time) ? this.double() : 0;
    const lat = is(TAG.lat) ? this.double() : 0;
    const lon = is(TAG.lon) ? this.double() : 0;
    const depth = is(TAG.depth) ? this.double() : 0;
    const values: Observation['values'] = {};
    let isUsual = true;
    while (isUsual && is(TAG.value)) {
      const entryEnd = this.length() + this.at;
      const name = is(ENTRY.name) ? this.remembered(this.names, this.name) : '';
      values[name] = this.at < entryEnd && is(ENTRY.value) ? this.double() : 0;
      isUsual = this.at === entryEnd;
    }
    const quality = isUsual && is(TAG.quality) ? this.remembered(this.qualities, this.quality) : undefined;
    const stamp = isUsual && is(STAMP[0]) && bytes[++this.at] === STAMP[1] ? this.double() : undefined;
    isUsual &&= this.at === end;
    this.at = end;
    if (isUsual) return { id, platform, time, lat, lon, depth, values, quality, stamp };
    return Observation.decode(bytes.subarray(start, end));
  }

  private readonly text = (length: number): string =>
    this.bytes.toString('utf8', this.at, (this.at += length));

  /** As a property's key, so that it is the engine's one copy, and is compared by its address from then on. */
  private readonly name = (length: number): string => Object.keys({ [this.text(length)]: 0 })[0];

  private readonly quality = (length: number): Quality =>
    Quality.decode(this.bytes.subarray(this.at, (this.at += length)));

  private remembered<Value>(known: Known<Value>[], read: (length: number) => Value): Value {
    const length = this.length();
    const { bytes, at } = this;
    for (const each of known) {
      if (each.length !== length) continue;
      let k = 0;
      while (k < length && bytes[at + k] === bytes[each.start + k]) k++;
      if (k < length) continue;
      this.at += length;
      return each.value;
    }
    const value = read(length);
    if (known.length < REMEMBERED) known.push({ start: at, length, value });
    return value;
  }

  private double(): number {
    return this.view.getFloat64((this.at += 9) - 8, true);
  }

  /** Passes over a tag, and reads the length after it. */
  private length(): number {
    let [length, scale, byte] = [0, 1, 128];
    for (this.at++; byte >= 128; scale *= 128)
      length += scale * ((byte = this.view.getUint8(this.at++)) & 127);
    if (!(this.at + length <= this.bytes.length)) throw new RangeError('The readings end too soon.');
    return length;
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
