import { concatBytes } from '#lib/core/bytes/byte-writer';
import { SYNC } from './constants.js';
import { crc16 } from './crc16.js';
import { CRC_SIZE, type Frame, HEADER_SIZE } from './frame.js';

/** While a frame is incomplete, what follows its start is searched again after this many more bytes. */
const SEARCH_AGAIN_AFTER = 64;

/** Cuts a byte stream into IMC frames, in either byte order and dialect. It holds at most one frame's bytes. */
export class FrameReader {
  /** How many bytes belonged to no frame. */
  skipped = 0;
  private pending: Uint8Array = new Uint8Array();
  private searched = 0;

  constructor(private readonly onJunk?: (bytes: Uint8Array) => void) {}

  /** How many bytes wait for the rest of their frame. */
  get held(): number {
    return this.pending.length;
  }

  push(chunk: Uint8Array): Frame[] {
    return this.scan(concatBytes([this.pending, chunk]), false);
  }

  /** Gives up on an incomplete frame, and returns any whole ones behind its start. */
  end(): Frame[] {
    return this.scan(this.pending, true);
  }

  private scan(bytes: Uint8Array, isLast: boolean): Frame[] {
    const frames: Frame[] = [];
    let [at, junkStart] = [0, 0];
    const dropJunk = (): void => {
      if (at > junkStart) this.onJunk?.(bytes.subarray(junkStart, at));
      this.skipped += at - junkStart;
    };
    while (at < bytes.length) {
      const frame = frameAt(bytes, at);
      if (frame === 'incomplete' && !isLast && !this.isOvertaken(bytes, at)) break;
      this.searched = 0;
      if (typeof frame === 'string') at++;
      else {
        dropJunk();
        frames.push(frame);
        junkStart = at += frame.bytes.length;
      }
    }
    dropJunk();
    this.pending = bytes.slice(at);
    return frames;
  }

  /** A damaged size would hold the stream up for as much as 64 kB. Two whole frames in a row expose it. */
  private isOvertaken(bytes: Uint8Array, start: number): boolean {
    if (bytes.length - start < this.searched + SEARCH_AGAIN_AFTER) return false;
    this.searched = bytes.length - start;
    for (let at = start + 1; at < bytes.length; at++) {
      const frame = frameAt(bytes, at);
      if (typeof frame !== 'string' && typeof frameAt(bytes, at + frame.bytes.length) !== 'string')
        return true;
    }
    return false;
  }
}

function isSync(high: number, low: number): boolean {
  const word = (high << 8) | low;
  return word === SYNC.lsts || word === SYNC.oceanScan;
}

function frameAt(bytes: Uint8Array, at: number): Frame | 'junk' | 'incomplete' {
  if (at + 2 > bytes.length) return 'incomplete';
  const littleEndian = isSync(bytes[at + 1], bytes[at]);
  if (!littleEndian && !isSync(bytes[at], bytes[at + 1])) return 'junk';
  if (at + HEADER_SIZE > bytes.length) return 'incomplete';

  const view = new DataView(bytes.buffer, bytes.byteOffset + at, bytes.length - at);
  const time = view.getFloat64(6, littleEndian);
  // Junk that happens to hold a sync word almost never has a possible time too.
  if (!(time === 0 || (time > 1e-6 && time < 1e11))) return 'junk';
  const crcAt = HEADER_SIZE + view.getUint16(4, littleEndian);
  if (crcAt + CRC_SIZE > view.byteLength) return 'incomplete';
  if (view.getUint16(crcAt, littleEndian) !== crc16(bytes.subarray(at, at + crcAt))) return 'junk';
  return {
    sync: view.getUint16(0, littleEndian),
    littleEndian,
    id: view.getUint16(2, littleEndian),
    time,
    src: view.getUint16(14, littleEndian),
    srcEntity: view.getUint8(16),
    dst: view.getUint16(17, littleEndian),
    dstEntity: view.getUint8(19),
    bytes: bytes.subarray(at, at + crcAt + CRC_SIZE),
  };
}
