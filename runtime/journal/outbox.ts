import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#lib/core/input-error';
import { clamp } from '#lib/core/numerics/scalar';
import type { Event } from '#proto/events';
import type { JournalServiceClient } from '#proto/journal';
import { MAX_MESSAGE_BYTES } from './bus/bus.js';
import { now } from '../service/clock.js';
import { coalesce } from '../service/coalesce.js';
import { metrics } from '../service/metrics.js';
import type { ServiceContext } from '../service/service-context.js';
import { Teardown } from '../service/teardown.js';
import { Trouble } from '../service/trouble.js';
import { Unavailable } from '../service/unavailable.js';
import { batchEntry } from './encode-batch.js';
import type { Spool } from './spool.js';

/** What is under way at once. The rest waits on disk. */
const WINDOW = { batches: 128, bytes: 4_000_000 };
/** Bytes of events kept in memory when neither the spool nor control will take them. */
const MAX_UNWRITTEN = 32_000_000;
/** Bytes of waiting events that control takes a good part of a second to journal. */
const BEHIND = 200_000;
/** Seconds for the bus to get events settled, more while it is settling others, and then for control to. */
const BUS_WAIT = 3;
const BUSY_BUS_WAIT = 20;
const CONTROL_WAIT = 20;
/** Seconds between files. Callers share one and its two syncs, and it costs control a transaction for each campaign in it. */
const WRITE_PAUSE = { least: 0.04, perCampaign: 0.016, most: 0.16 };

const FULL = "The gateway's spool is full, and control is not answering. Send this again later.";

type Context = Pick<ServiceContext, 'bus' | 'log'> & { control: Pick<JournalServiceClient, 'submit'> };

interface Batch {
  unsettled: Map<string, Event>;
  /** When the bus has had its turn. */
  due: number;
}

/**
 * Gets events into the journal at least once: each stays in the spool until it is settled. It goes by the bus, and
 * if that fails or is slow, straight to control.
 */
export class Outbox {
  /** Nothing more can be made safe just now. */
  private isFull = false;
  private readonly teardown = new Teardown();
  private readonly inFlight = new Map<string, Batch>();
  private readonly controlTrouble: Trouble;
  private readonly diskTrouble: Trouble;
  private readonly loss: Trouble;
  private readonly unwritten: Event[] = [];
  private unwrittenBytes = 0;
  /** When the last file was begun, and how long after that the next may be. */
  private last = { at: 0, pause: 0 };
  /** The spool's latest file, which need not be read back. */
  private justWritten: { name: string; events: Event[] } | undefined;
  /** When an announcement last settled anything of ours. */
  private progressAt = 0;
  /** The bus has let us down, and is passed over until then. */
  private shunBusUntil = 0;
  private readonly stop = new AbortController();

  private constructor(
    private readonly context: Context,
    private readonly spool: Spool,
  ) {
    const { log } = context;
    this.controlTrouble = new Trouble(log, 'Cannot pass events to control, so they wait in the spool');
    this.diskTrouble = new Trouble(log, 'Cannot write to the spool');
    this.loss = new Trouble(log, 'Vehicle data is being lost');
  }

  static async start(context: Context, spool: Spool): Promise<Outbox> {
    const outbox = new Outbox(context, spool);
    outbox.teardown.add(await context.bus.listen(({ campaign, settled }) => outbox.hear(campaign, settled)));
    outbox.teardown.every(500, () => {
      void outbox.write().catch(() => undefined);
      void outbox.publish();
      void outbox.deliver();
      metrics.spoolBytes.set(spool.bytes);
    });
    return outbox;
  }

  get isBehind(): boolean {
    let bytes = this.unwrittenBytes;
    for (const size of this.spool.batches.values()) if ((bytes += size) > BEHIND) break;
    return bytes > BEHIND;
  }

  whyFull(): string | undefined {
    return this.isFull ? FULL : undefined;
  }

  /** Resolves once the events are on disk or in the journal. Failing that they are kept, as far as memory allows. */
  add(events: readonly Event[]): Promise<void> {
    // What became of a command is small, and cannot be measured again.
    const isData = ({ body }: Event): boolean => !['command', 'stage', 'control'].includes(body?.$case ?? '');
    const kept = this.unwrittenBytes > MAX_UNWRITTEN ? events.filter((event) => !isData(event)) : events;
    for (const event of kept) {
      this.unwritten.push(event);
      this.unwrittenBytes += sizeOf(event);
    }
    if (kept.length < events.length) {
      metrics.dropped.inc(events.length - kept.length);
      this.loss.report('the spool is full, and so is the memory behind it.');
    }
    return this.isFull || kept.length < events.length ? Promise.reject(new Unavailable(FULL)) : this.write();
  }

  /** Every event that is not yet known to be in the journal. */
  async *pending(): AsyncGenerator<Event> {
    for (const name of [...this.spool.batches.keys()]) yield* await this.spool.read(name).catch(() => []);
  }

  /** Tries briefly to empty the spool, since a gateway that is retired never comes back for it. */
  async close(): Promise<void> {
    const timer = setTimeout(() => this.stop.abort(), 1000 * BUS_WAIT);
    await this.write().catch(() => undefined);
    await this.teardown.close();
    this.shunBusUntil = Infinity;
    for (let before = Infinity; this.spool.batches.size > 0 && this.spool.batches.size < before;) {
      before = this.spool.batches.size;
      await this.publish();
      for (const batch of this.inFlight.values()) batch.due = 0;
      await this.deliver();
    }
    clearTimeout(timer);
    const { log } = this.context;
    if (this.spool.batches.size > 0) log.info('Some events wait in the spool for the next start.');
    if (this.unwritten.length > 0)
      log.error(`${this.unwritten.length} events could not be kept, and are lost.`);
  }

  private readonly write = coalesce(async () => {
    if (this.unwritten.length === 0) return;
    const { at, pause } = this.last;
    if (now() < at + pause) await sleep(1000 * Math.min(pause, at + pause - now()));
    const { least, perCampaign, most } = WRITE_PAUSE;
    const campaigns = new Set(this.unwritten.map(({ campaign }) => campaign)).size;
    this.last = { at: now(), pause: clamp(perCampaign * campaigns, least, most) };
    for (const events of inMessages(this.unwritten)) {
      await this.makeSafe(events);
      this.unwritten.splice(0, events.length);
      for (const event of events) this.unwrittenBytes -= sizeOf(event);
    }
    this.isFull = false;
    this.loss.clear();
  });

  private async makeSafe(events: Event[]): Promise<void> {
    try {
      this.justWritten = { name: await this.spool.write(events), events };
      this.diskTrouble.clear();
      void this.publish();
    } catch (error) {
      this.diskTrouble.report(messageOf(error));
      await this.submit(events).catch(() => {
        this.isFull = true;
        throw new Unavailable(FULL);
      });
    }
  }

  /** Takes up as many batches as the window has room for, and offers them to the bus. */
  private readonly publish = coalesce(async () => {
    const batches: Batch[] = [];
    let bytes = 0;
    for (const [name, size] of this.spool.batches) {
      if (this.inFlight.size >= WINDOW.batches || bytes >= WINDOW.bytes) break;
      bytes += size;
      if (this.inFlight.has(name)) continue;
      const events =
        this.justWritten?.name === name
          ? this.justWritten.events
          : await this.spool.read(name).catch((error: unknown) => this.diskTrouble.report(messageOf(error)));
      if (!events?.length) continue;
      const unsettled = new Map(events.map((event) => [`${event.campaign}/${event.id}`, event]));
      this.inFlight.set(name, batches[batches.push({ unsettled, due: now() + BUS_WAIT }) - 1]);
    }
    if (batches.length === 0) return;
    try {
      if (now() < this.shunBusUntil) throw new Error('The bus failed a moment ago.');
      await Promise.all(
        [...inMessages(eventsOf(batches))].map((events) => this.context.bus.submit(...events)),
      );
    } catch {
      if (now() >= this.shunBusUntil) this.shunBusUntil = now() + BUS_WAIT;
      for (const batch of batches) batch.due = 0;
      if (!this.controlTrouble.isOngoing) void this.deliver();
    }
  });

  /** One call at a time, so that a control that is behind is not pressed harder. */
  private readonly deliver = coalesce(async () => {
    const cutoff = now() - (now() - this.progressAt < BUS_WAIT ? BUSY_BUS_WAIT : 0);
    try {
      for (const events of inMessages(
        eventsOf([...this.inFlight.values()].filter(({ due }) => due <= cutoff)),
      )) {
        await this.submit(events);
        this.settle(events.map(({ campaign, id }) => `${campaign}/${id}`));
        this.controlTrouble.clear();
      }
    } catch (error) {
      if (!this.stop.signal.aborted) this.controlTrouble.report(messageOf(error));
    }
  });

  private async submit(events: Event[]): Promise<void> {
    const call = new AbortController();
    const abort = (): void => call.abort();
    const timer = setTimeout(abort, 1000 * CONTROL_WAIT);
    this.stop.signal.throwIfAborted();
    this.stop.signal.addEventListener('abort', abort);
    try {
      await this.context.control.submit({ events }, call);
      metrics.bypassed.inc(events.length);
    } finally {
      clearTimeout(timer);
      this.stop.signal.removeEventListener('abort', abort);
    }
  }

  private hear(campaign: string, settled: readonly string[]): void {
    if (!this.settle(settled.map((id) => `${campaign}/${id}`))) return;
    this.progressAt = now();
    this.controlTrouble.clear();
  }

  /** Returns whether any was ours. */
  private settle(keys: readonly string[]): boolean {
    let isOurs = false;
    for (const [name, { unsettled }] of this.inFlight) {
      for (const key of keys) isOurs = unsettled.delete(key) || isOurs;
      if (unsettled.size > 0) continue;
      this.inFlight.delete(name);
      this.spool.remove(name).catch((error: unknown) => this.context.log.warn(messageOf(error)));
    }
    if (this.spool.batches.size > this.inFlight.size) void this.publish();
    return isOurs;
  }
}

function eventsOf(batches: readonly Batch[]): Event[] {
  return batches.flatMap(({ unsettled }) => [...unsettled.values()]);
}

function sizeOf(event: Event): number {
  return batchEntry(event).length;
}

/** Consecutive runs that each fit a bus message. */
function* inMessages(events: readonly Event[]): Generator<Event[]> {
  let [message, bytes]: [Event[], number] = [[], 0];
  for (const event of events.slice()) {
    if (message.length > 0 && bytes + sizeOf(event) > MAX_MESSAGE_BYTES) {
      yield message;
      [message, bytes] = [[], 0];
    }
    message.push(event);
    bytes += sizeOf(event);
  }
  if (message.length > 0) yield message;
}
