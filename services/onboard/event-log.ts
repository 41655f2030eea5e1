import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { LogSummary } from '#lib/links/onboard/log-summary';
import type { Event } from '#proto/events';
import { LogStart } from '#proto/onboard';
import { coalesce } from '#runtime/service/coalesce';
import { readBytesIfExists, syncDirectory, writeDurably } from '#runtime/system/files';
import { LogFile } from './log-file.js';

/** Bytes: most of an hour of a vehicle with a CTD. */
const PART_SIZE = 4_000_000;
const SUMMARY = 'summary';

interface Part {
  /** Its place in all that has ever been logged, in bytes. */
  start: number;
  file: LogFile;
}

/**
 * The agent's journal and its spool in one. It is a summary, and then files named by the offset at which each starts,
 * so an offset means the same after the files before it have gone.
 */
export class EventLog {
  private readonly unwritten: Event[] = [];

  private constructor(
    private readonly directory: string,
    private readonly parts: Part[],
    private readonly partSize: number,
  ) {}

  /** A record that a power cut left unfinished is cut off, and `onCut` is told how many bytes that was. */
  static async open(
    directory: string,
    onCut: (bytes: number) => void,
    partSize = PART_SIZE,
  ): Promise<EventLog> {
    const { until } = await readSummary(directory);
    const starts = (await readdir(directory))
      .flatMap((name) => (/^log(\.\d+)?$/.test(name) ? Number(name.slice(4)) : []))
      .sort((a, b) => a - b);
    // A crash can come between writing a summary and removing what it stands in for.
    for (const start of starts) if (start < until) await rm(pathOf(directory, start));
    const parts: Part[] = [];
    for (const start of new Set([until, ...starts.filter((each) => each >= until)]))
      parts.push({ start, file: await LogFile.open(pathOf(directory, start), onCut) });
    return new EventLog(directory, parts, partSize);
  }

  /** Resolves once the events are on disk. If that fails they are kept for the next try. */
  append(events: readonly Event[]): Promise<void> {
    this.unwritten.push(...events);
    return this.write();
  }

  /** The records from an offset, each with the offset at which the next one starts. */
  async *read(from: number): AsyncGenerator<{ events: Event[]; end: number }> {
    for (const { start, file } of [...this.parts])
      for await (const { events, end } of file.read(Math.max(0, from - start)))
        yield { events, end: start + end };
  }

  /** All that an agent needs at its start: the summary, and then what has been logged since. */
  async *replay(until = Infinity): AsyncGenerator<Event> {
    yield* (await readSummary(this.directory)).events;
    for await (const { events, end } of this.read(0)) {
      if (end > until) return;
      yield* events;
    }
  }

  /**
   * Puts a summary in the place of the files that the shore has stored, but for the last that is full, which has the
   * present dive. It must not overlap a read.
   */
  async prune(uploaded: number, begin: () => LogSummary): Promise<void> {
    const count = this.parts.slice(1, -1).filter(({ start }) => start <= uploaded).length;
    if (count === 0) return;
    const [summary, until] = [begin(), this.parts[count].start];
    for await (const event of this.replay(until)) summary.apply(event);
    await writeDurably(
      join(this.directory, SUMMARY),
      LogStart.encode({ until, events: summary.events() }).finish(),
    );
    for (const { start, file } of this.parts.splice(0, count)) {
      await file.close();
      await rm(pathOf(this.directory, start));
    }
  }

  async close(): Promise<void> {
    await this.write().finally(() => Promise.all(this.parts.map(({ file }) => file.close())));
  }

  private readonly write = coalesce(async () => {
    const events = this.unwritten.slice(0, 1000);
    if (events.length === 0) return;
    let part = this.parts[this.parts.length - 1];
    if (part.file.size >= this.partSize) {
      const start = part.start + part.file.size;
      part = { start, file: await LogFile.open(pathOf(this.directory, start), () => undefined) };
      this.parts.push(part);
      await syncDirectory(this.directory);
    }
    await part.file.append(events);
    this.unwritten.splice(0, events.length);
  });
}

function pathOf(directory: string, start: number): string {
  return join(directory, start === 0 ? 'log' : `log.${start}`);
}

async function readSummary(directory: string): Promise<LogStart> {
  return LogStart.decode((await readBytesIfExists(join(directory, SUMMARY))) ?? new Uint8Array());
}
