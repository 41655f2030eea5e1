const TENS = Array.from({ length: 22 }, (_, k) => Number(`1e${k}`));
/** Numbers from the first up to the last take the short way. */
const DECADES = Array.from({ length: 21 }, (_, k) => Number(`1e${k - 5}`));
/** Half the gap between neighbouring doubles, by their biased exponent. */
const HALF_GAPS = Float64Array.from({ length: 1100 }, (_, exponent) => 2 ** (exponent - 1076));
/** 2^27 + 1 splits a double into halves whose products are exact. */
const SPLIT = 134_217_729;
const [ZERO, POINT, MINUS] = [48, 46, 45];

const scratch = new DataView(new ArrayBuffer(8));
const encoder = new TextEncoder();
/** The text of each number below 10,000, as four bytes in one. */
const QUADS = Uint32Array.from({ length: 10_000 }, (_, k) =>
  [1000, 100, 10, 1].reduce(
    (quad, power, place) => quad | ((ZERO + (Math.floor(k / power) % 10)) << (8 * place)),
    0,
  ),
);
/** What `findDigits` found: the first 9 and the last 8. */
const digits = new Int32Array(2);

/** Text that is written again and again, ready to be copied four bytes at a time. */
export class Phrase {
  readonly length: number;
  readonly words: Uint32Array;

  constructor(text: string) {
    const bytes = encoder.encode(text);
    this.length = bytes.length;
    this.words = new Uint32Array(Math.ceil(bytes.length / 4));
    new Uint8Array(this.words.buffer).set(bytes);
  }
}

/** UTF-8, for text that is mostly numbers. Making strings of them and joining those takes several times as long. */
export class TextWriter {
  private bytes: Uint8Array<ArrayBuffer>;
  private view: DataView;
  private at = 0;

  constructor(size: number) {
    this.bytes = new Uint8Array(size);
    this.view = new DataView(this.bytes.buffer);
  }

  text(text: string): this {
    const { length } = text;
    this.reserve(3 * length);
    const { at, bytes } = this;
    let k = 0;
    for (; k < length && text.charCodeAt(k) < 128; k++) bytes[at + k] = text.charCodeAt(k);
    this.at += k === length ? k : encoder.encodeInto(text, bytes.subarray(at)).written;
    return this;
  }

  phrase({ length, words }: Phrase): this {
    this.reserve(length + 4);
    const { at, view } = this;
    for (let k = 0; k < words.length; k++) view.setUint32(at + 4 * k, words[k], true);
    this.at += length;
    return this;
  }

  /** As `String` writes it. */
  number(value: number): this {
    const size = Math.abs(value);
    const whole = size >= DECADES[0] && size < DECADES[20] ? findDigits(size) : undefined;
    if (whole === undefined) return this.text(String(value));
    this.reserve(26);
    const { bytes, view } = this;
    let { at } = this;
    if (value < 0) bytes[at++] = MINUS;
    // The digits go one place too far, and those before the point are then moved back.
    for (let k = whole; k <= 0; k++) bytes[at + 1 - k] = ZERO;
    const start = at + 1 + Math.max(0, 1 - whole);
    const upper = digits[0];
    const lower = digits[1];
    bytes[start] = ZERO + upper / 1e8;
    view.setUint32(start + 1, QUADS[((upper / 1e4) | 0) % 1e4], true);
    view.setUint32(start + 5, QUADS[upper % 1e4], true);
    view.setUint32(start + 9, QUADS[(lower / 1e4) | 0], true);
    view.setUint32(start + 13, QUADS[lower % 1e4], true);
    for (const point = at + Math.max(1, whole); at < point; at++) bytes[at] = bytes[at + 1];
    bytes[at] = POINT;
    let end = lower === 0 && whole <= 9 ? start + 9 : start + 17;
    while (bytes[end - 1] === ZERO) end--;
    this.at = end === at + 1 ? at : end;
    return this;
  }

  /** Its buffer is longer than it is. */
  finish(): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(0, this.at);
  }

  private reserve(size: number): void {
    if (this.at + size <= this.bytes.length) return;
    const earlier = this.bytes;
    (this.bytes = new Uint8Array(2 * (this.at + size))).set(earlier);
    this.view = new DataView(this.bytes.buffer);
  }
}

/**
 * Fills `digits` with the nearest 15, 16 or 17 that still read back as `size`, and returns how many come before the
 * point. It scales to 17 whole digits exactly, by Dekker's product. Undefined where the choice is too close to call.
 */
function findDigits(size: number): number | undefined {
  let decade = 5;
  while (size < DECADES[decade]) decade--;
  while (size >= DECADES[decade + 1]) decade++;
  const scale = TENS[21 - decade];
  const product = size * scale;
  const a = SPLIT * size - (SPLIT * size - size);
  const b = SPLIT * scale - (SPLIT * scale - scale);
  const error = a * b - product + a * (scale - b) + (size - a) * b + (size - a) * (scale - b);
  let upper = Math.floor(product / 1e8);
  const rest = product - upper * 1e8 + error;
  scratch.setFloat64(0, size);
  const slack = HALF_GAPS[scratch.getUint16(0) >> 4] * scale;
  let lower = NaN;
  for (let step = 100; step >= 1; step /= 10) {
    lower = step * Math.floor(rest / step + 0.5);
    const miss = Math.abs(lower - rest);
    if (Math.abs(miss - slack) < 1e-6 || Math.abs(miss - step / 2) < 1e-6) return undefined;
    if (miss < slack) break;
  }
  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  upper += carry;
  if (upper < 1e8 || upper >= 1e9) return undefined;
  digits[0] = upper;
  digits[1] = lower - carry * 1e8;
  return decade - 4;
}
