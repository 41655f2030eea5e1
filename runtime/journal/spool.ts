import { mkdir, readdir, readFile, rename, rm, stat, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '#lib/core/input-error';
import { type Event, EventBatch } from '#proto/events';
import type { Log } from '../service/log.js';
import { writeDurably } from '../system/files.js';
import { encodeBatch } from './encode-batch.js';

const EXTENSION = '.events';
/** What a file takes on disk is a whole number of these. */
const BLOCK = 4096;

/** Batches of events on disk, a file each, named so that they sort in the order written. */
export class Spool {
  /** The size of each batch on disk, oldest first. */
  readonly batches = new Map<string, number>();
  bytes = 0;
  /** Why the last write failed, until one succeeds. */
  fault: string | undefined;

  private constructor(
    private readonly directory: string,
    private readonly log: Log,
    readonly quota: number,
    private counter: number,
  ) {}

  static async open(directory: string, log: Log, quota = Infinity): Promise<Spool> {
    await mkdir(directory, { recursive: true, mode: 0o700 });
    const names = (await readdir(directory)).filter((name) => /^\d+\./.test(name)).sort();
    const spool = new Spool(directory, log, quota, Number.parseInt(names.at(-1) ?? '0'));
    for (const name of names) {
      if (name.endsWith('.partial')) await rm(join(directory, name));
      if (name.endsWith(EXTENSION)) spool.count(name, (await stat(join(directory, name))).size);
    }
    return spool;
  }

  async write(events: Event[]): Promise<string> {
    const content = encodeBatch(events);
    if (this.bytes + onDisk(content.length) > this.quota)
      throw new Error(`it has reached its quota of ${this.quota} bytes (HALOCLINE_SPOOL_BYTES).`);
    const name = `${String(this.counter + 1).padStart(15, '0')}${EXTENSION}`;
    const path = join(this.directory, name);
    await writeDurably(path, content).catch(async (error: unknown) => {
      this.fault = `${messageOf(error).split(',')[0]}.`;
      await rm(`${path}.partial`, { force: true });
      throw error;
    });
    this.fault = undefined;
    this.counter++;
    this.count(name, content.length);
    return name;
  }

  /** A damaged batch is set aside, not deleted, and reads as empty. */
  async read(name: string): Promise<Event[]> {
    const path = join(this.directory, name);
    const bytes = await readFile(path);
    try {
      const { events } = EventBatch.decode(bytes);
      // As a power cut or a full disk can leave it.
      if (events.length === 0) throw new Error('it holds no events');
      return events;
    } catch (error) {
      this.log.error(`${path} is damaged (${messageOf(error)}), and was renamed to end in .damaged.`);
      this.forget(name);
      await rename(path, `${path}.damaged`).catch(() => undefined);
      return [];
    }
  }

  async remove(name: string): Promise<void> {
    this.forget(name);
    await unlink(join(this.directory, name));
  }

  private count(name: string, size: number): void {
    this.batches.set(name, size);
    this.bytes += onDisk(size);
  }

  private forget(name: string): void {
    this.bytes -= onDisk(this.batches.get(name) ?? 0);
    this.batches.delete(name);
  }
}

function onDisk(size: number): number {
  return BLOCK * Math.ceil(size / BLOCK);
}
