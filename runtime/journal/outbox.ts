import { messageOf } from '#lib/input-error';
import type { Event } from '#proto/events';
import type { Announcement } from '#proto/journal';
import { now } from '../clock.js';
import { coalesce } from '../coalesce.js';
import type { ServiceContext } from '../service-context.js';
import { Teardown } from '../teardown.js';
import { Trouble } from '../trouble.js';
import type { Spool } from './spool.js';

/** Batches held in memory at once. The rest wait on disk. */
const WINDOW = 64;
/** Seconds before unsettled events are submitted again. The wait doubles, so that an outage does not fill the bus. */
const FIRST_WAIT = 3;
const LONGEST_WAIT = 30;

interface Batch {
  unsettled: Map<string, Event>;
  due: number;
  wait: number;
}

/** Gets events into the journal at least once: each stays in the spool until control announces it settled. */
export class Outbox {
  private readonly teardown = new Teardown();
  private readonly inFlight = new Map<string, Batch>();
  private readonly busTrouble: Trouble;
  private readonly diskTrouble: Trouble;
  private unwritten: Event[] = [];

  private constructor(
    private readonly context: Pick<ServiceContext, 'bus' | 'log'>,
    private readonly spool: Spool,
  ) {
    this.busTrouble = new Trouble(context.log, 'Cannot pass events to control');
    this.diskTrouble = new Trouble(context.log, 'Cannot write to the spool, so events are held in memory');
  }

  static async start(context: Pick<ServiceContext, 'bus' | 'log'>, spool: Spool): Promise<Outbox> {
    const outbox = new Outbox(context, spool);
    outbox.teardown.add(await context.bus.listen((announcement) => outbox.settle(announcement)));
    outbox.teardown.every(500, () => {
      void outbox.write().catch(() => undefined);
      void outbox.submit();
    });
    return outbox;
  }

  /** Resolves once the events are on disk. If that fails they are kept, and written when it can be done. */
  add(events: readonly Event[]): Promise<void> {
    this.unwritten.push(...events);
    return this.write();
  }

  /** Every event that is not yet known to be in the journal. */
  async *pending(): AsyncGenerator<Event> {
    for (const name of [...this.spool.batches]) yield* await this.spool.read(name).catch(() => []);
  }

  async close(): Promise<void> {
    await this.write().catch(() => undefined);
    await this.teardown.close();
  }

  private readonly write = coalesce(async () => {
    const events = this.unwritten.splice(0);
    if (events.length === 0) return;
    try {
      await this.spool.write(events);
      this.diskTrouble.clear();
    } catch (error) {
      this.unwritten = events.concat(this.unwritten);
      this.diskTrouble.report(messageOf(error));
      throw error;
    }
    void this.submit();
  });

  private readonly submit = coalesce(async () => {
    try {
      for (const name of this.spool.batches) {
        if (this.inFlight.size >= WINDOW) break;
        if (this.inFlight.has(name)) continue;
        const unsettled = new Map(
          (await this.spool.read(name)).map((event) => [`${event.campaign}/${event.id}`, event]),
        );
        if (unsettled.size > 0) this.inFlight.set(name, { unsettled, due: 0, wait: FIRST_WAIT });
      }
      for (const batch of this.inFlight.values()) {
        if (batch.due > now()) continue;
        await Promise.all([...batch.unsettled.values()].map((event) => this.context.bus.submit(event)));
        batch.due = now() + batch.wait;
        batch.wait = Math.min(2 * batch.wait, LONGEST_WAIT);
        this.busTrouble.clear();
      }
    } catch (error) {
      this.busTrouble.report(messageOf(error));
    }
  });

  private settle({ campaign, settled }: Announcement): void {
    for (const [name, { unsettled }] of this.inFlight) {
      for (const id of settled) unsettled.delete(`${campaign}/${id}`);
      if (unsettled.size > 0) continue;
      this.inFlight.delete(name);
      this.spool.remove(name).catch((error: unknown) => this.context.log.warn(messageOf(error)));
    }
    if (this.spool.batches.size > this.inFlight.size) void this.submit();
  }
}
