import { type Scalar, SCALARS } from './scalars.js';

/** Bytes that do not mean what their protocol says they should. */
export class DecodeError extends Error {
  override name = 'DecodeError';
}

/** Reads values in turn, and throws a DecodeError past the end. */
export class ByteReader {
  private readonly view: DataView;
  private offset = 0;

  constructor(
    private readonly source: Uint8Array,
    private readonly littleEndian = true,
  ) {
    this.view = new DataView(source.buffer, source.byteOffset, source.byteLength);
  }

  get remaining(): number {
    return this.source.length - this.offset;
  }

  read(type: Scalar): number {
    const { size, read } = SCALARS[type];
    return read(this.view, this.take(size), this.littleEndian);
  }

  /** A copy. */
  bytes(length = this.remaining): Uint8Array {
    const start = this.take(length);
    return new Uint8Array(this.source.subarray(start, start + length));
  }

  text(length = this.remaining): string {
    return new TextDecoder().decode(this.bytes(length));
  }

  private take(length: number): number {
    if (length > this.remaining) throw new DecodeError(`it ends ${length - this.remaining} bytes early`);
    return (this.offset += length) - length;
  }
}
