import { type FileHandle, open } from 'node:fs/promises';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { crc16 } from '#lib/protocols/imc/crc16';
import { type Event, EventBatch } from '#proto/events';

/** A record is a u32 length, a u16 CRC and an EventBatch, little-endian. */
const HEADER = 6;

/** An append-only file of events. */
export class LogFile {
  /** Bytes that are known to be whole and on disk. */
  size = 0;

  private constructor(private readonly file: FileHandle) {}

  /** A record that a power cut left unfinished is cut off, and `onCut` is told how many bytes that was. */
  static async open(path: string, onCut: (bytes: number) => void): Promise<LogFile> {
    const log = new LogFile(await open(path, 'a+', 0o600));
    const { size } = await log.file.stat();
    let whole = 0;
    log.size = size;
    for await (const { end } of log.read(0)) whole = end;
    if (whole < size) onCut(size - whole);
    await log.file.truncate((log.size = whole));
    return log;
  }

  /** Resolves once the events are on disk. Calls must not overlap. */
  async append(events: Event[]): Promise<void> {
    const body = EventBatch.encode({ events }).finish();
    const header = Buffer.alloc(HEADER);
    header.writeUInt32LE(body.length);
    header.writeUInt16LE(crc16(body), 4);
    try {
      await this.file.appendFile(concatBytes([header, body]));
      await this.file.datasync();
    } catch (error) {
      await this.file.truncate(this.size);
      throw error;
    }
    this.size += HEADER + body.length;
  }

  /** The records from a byte offset, each with the offset at which the next one starts. */
  async *read(from: number): AsyncGenerator<{ events: Event[]; end: number }> {
    for (let at = from; at + HEADER <= this.size;) {
      const header = await this.bytesAt(at, HEADER);
      const end = at + HEADER + header.readUInt32LE(0);
      if (end > this.size || end === at + HEADER) return;
      const body = await this.bytesAt(at + HEADER, end - at - HEADER);
      if (crc16(body) !== header.readUInt16LE(4)) return;
      yield { events: EventBatch.decode(body).events, end: (at = end) };
    }
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private async bytesAt(position: number, length: number): Promise<Buffer> {
    return (await this.file.read(Buffer.alloc(length), 0, length, position)).buffer;
  }
}
