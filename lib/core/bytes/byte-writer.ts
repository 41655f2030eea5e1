import { type Scalar, SCALARS } from './scalars.js';

/** Messages are small and many, and a buffer for each would cost more than filling it. */
const scratch = new DataView(new ArrayBuffer(8));

export class ByteWriter {
  private readonly written: number[] = [];

  constructor(private readonly littleEndian = true) {}

  write(type: Scalar, value: number): this {
    const { size, write } = SCALARS[type];
    write(scratch, 0, value, this.littleEndian);
    for (let k = 0; k < size; k++) this.written.push(scratch.getUint8(k));
    return this;
  }

  bytes(bytes: Uint8Array): this {
    for (let k = 0; k < bytes.length; k++) this.written.push(bytes[k]);
    return this;
  }

  /** The bytes after their length as a u16. */
  sized(bytes: Uint8Array): this {
    if (bytes.length > 0xffff) throw new RangeError(`${bytes.length} bytes do not fit a 16-bit length`);
    return this.write('u16', bytes.length).bytes(bytes);
  }

  finish(): Uint8Array {
    return new Uint8Array(this.written);
  }
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
