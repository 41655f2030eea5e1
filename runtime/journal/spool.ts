import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '#lib/input-error';
import { type Event, EventBatch } from '#proto/events';
import type { Log } from '../log.js';
import { writeDurably } from '../system/files.js';

const EXTENSION = '.events';

/** Batches of events on disk, a file each, named so that they sort in the order written. */
export class Spool {
  private constructor(
    private readonly directory: string,
    private readonly log: Log,
    /** The batches on disk, oldest first. */
    readonly batches: Set<string>,
    private counter: number,
  ) {}

  static async open(directory: string, log: Log): Promise<Spool> {
    await mkdir(directory, { recursive: true, mode: 0o700 });
    const names = (await readdir(directory)).filter((name) => /^\d+\./.test(name)).sort();
    const batches = new Set(names.filter((name) => name.endsWith(EXTENSION)));
    for (const name of names) if (name.endsWith('.partial')) await rm(join(directory, name));
    return new Spool(directory, log, batches, Number.parseInt(names.at(-1) ?? '0'));
  }

  async write(events: Event[]): Promise<string> {
    const name = `${String(++this.counter).padStart(15, '0')}${EXTENSION}`;
    await writeDurably(join(this.directory, name), EventBatch.encode({ events }).finish());
    this.batches.add(name);
    return name;
  }

  /** A damaged batch is set aside, not deleted, and reads as empty. */
  async read(name: string): Promise<Event[]> {
    const path = join(this.directory, name);
    const bytes = await readFile(path);
    try {
      return EventBatch.decode(bytes).events;
    } catch (error) {
      this.log.error(`${path} is damaged (${messageOf(error)}), and was renamed to end in .damaged.`);
      await rename(path, `${path}.damaged`);
      this.batches.delete(name);
      return [];
    }
  }

  async remove(name: string): Promise<void> {
    this.batches.delete(name);
    await rm(join(this.directory, name), { force: true });
  }
}
