import { concatBytes } from '#lib/core/bytes/byte-writer';
import { packetAt, type PacketHead } from './packet.js';

const STAMP_SIZE = 8;
/** Unix seconds. A logger with no clock starts from 1970, and none is past 2100. */
const LATEST = 4.2e9;
/** Seconds. The CRC of a type that we lack cannot be checked, so after damage its stamp must follow the last. */
const LONGEST_PAUSE = 60;

export interface TlogRecord extends PacketHead {
  /** By the logger's clock. */
  time: number;
}

/** Reads a telemetry log: each record is big-endian microseconds, and then one packet. */
export class TlogReader {
  /** Bytes that belong to no record. */
  skipped = 0;
  private pending: Uint8Array = new Uint8Array();
  private lastTime = NaN;
  private isInStep = true;

  /** The bytes of a record that has not ended. */
  get unfinished(): number {
    return this.pending.length;
  }

  push(chunk: Uint8Array): TlogRecord[] {
    const bytes = concatBytes([this.pending, chunk]);
    const view = new DataView(bytes.buffer);
    const records: TlogRecord[] = [];
    let at = 0;
    while (at + STAMP_SIZE < bytes.length) {
      const time = (view.getUint32(at) * 2 ** 32 + view.getUint32(at + 4)) / 1e6;
      const head = time < LATEST ? packetAt(bytes, at + STAMP_SIZE) : 'junk';
      if (head === 'incomplete') break;
      const isRecord =
        head !== 'junk' && (this.isInStep || !!head.packet || Math.abs(time - this.lastTime) < LONGEST_PAUSE);
      this.isInStep = isRecord;
      if (isRecord) {
        records.push({ ...head, time });
        this.lastTime = time;
        at += STAMP_SIZE + head.size;
      } else [at, this.skipped] = [at + 1, this.skipped + 1];
    }
    this.pending = bytes.slice(at);
    return records;
  }
}

/** By its first bytes. */
export function isTlog(head: Uint8Array): boolean {
  const reader = new TlogReader();
  const records = reader.push(head.subarray(0, 16_384));
  const size = records.reduce((sum, record) => sum + record.size, 0);
  return records.some(({ packet }) => packet) && size > reader.skipped / 4;
}
