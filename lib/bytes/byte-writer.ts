import { type Scalar, SCALARS } from './scalars.js';

export class ByteWriter {
  private buffer = new Uint8Array(128);
  private view = new DataView(this.buffer.buffer);
  private length = 0;

  constructor(private readonly littleEndian = true) {}

  write(type: Scalar, value: number): this {
    const { size, write } = SCALARS[type];
    const at = this.extend(size);
    write(this.view, at, value, this.littleEndian);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    const at = this.extend(bytes.length);
    this.buffer.set(bytes, at);
    return this;
  }

  /** The bytes after their length as a u16. */
  sized(bytes: Uint8Array): this {
    if (bytes.length > 0xffff) throw new RangeError(`${bytes.length} bytes do not fit a 16-bit length`);
    return this.write('u16', bytes.length).bytes(bytes);
  }

  finish(): Uint8Array {
    return this.buffer.slice(0, this.length);
  }

  private extend(size: number): number {
    if (this.length + size > this.buffer.length) {
      const larger = new Uint8Array(2 * (this.length + size));
      larger.set(this.buffer);
      [this.buffer, this.view] = [larger, new DataView(larger.buffer)];
    }
    return (this.length += size) - size;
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
