import { messageOf } from '#lib/core/input-error';
import { plannerStatus } from '#lib/fleet/steering/waiting';
import type { Event } from '#proto/events';
import { now } from '#runtime/service/clock';
import { coalesceUpTo } from '#runtime/service/coalesce';
import { decodeEvent } from '#runtime/journal/decode-event';
import type { Services } from '../http/api.js';
import { wholeViews } from '#services/control/operations/commanding/whole-views';
import { readPages } from '#services/control/store/journal/event-store';
import type { Audience } from './audience.js';
import { publish, publishVehicle } from './publish.js';

/** Passes a campaign's journal to those who watch it. What was not announced is read, so it skips nothing. */
export class Relay {
  private readonly waits = new Map<string, string | undefined>();

  constructor(
    readonly audience: Audience,
    private readonly services: Pick<Services, 'journal' | 'database' | 'log'>,
    private readonly campaign: string,
    private seq: number,
    readonly incarnation = 0,
  ) {}

  reach(head: number): void {
    this.run(head).catch((error: unknown) =>
      this.services.log.debug(`The live feed is waiting: ${messageOf(error)}`),
    );
  }

  /** A position goes stale, and a wait ends, with no event to tell of it. */
  private async tellOfWaits(): Promise<void> {
    const { audience, campaign, waits } = this;
    await this.services.journal.readAt(campaign, this.seq, (state) => {
      for (const [name, member] of state.members) {
        const reason = plannerStatus(state, member, now())?.reason;
        if (waits.has(name) && waits.get(name) !== reason) publishVehicle(audience, state, member);
        waits.set(name, reason);
      }
    });
  }

  private readonly run = coalesceUpTo(async (head) => {
    const { journal, database } = this.services;
    await this.pass([...journal.announced.after(this.campaign, this.seq, this.incarnation)]);
    if (this.seq < head)
      for await (const page of readPages(database, this.campaign, this.seq))
        await this.pass(page.map(decodeEvent));
    if (head === Infinity) await this.tellOfWaits();
  });

  private async pass(events: readonly Event[]): Promise<void> {
    if (events.length === 0) return;
    const { audience, campaign, services } = this;
    const last = this.seq + events.length;
    const { seq, abridged } = await services.journal.readAt(campaign, last, (state) => ({
      seq: state.seq,
      abridged: publish(audience, state, events),
    }));
    this.seq = last;
    for (const command of await wholeViews(services.database, campaign, abridged))
      audience.emit('command', { campaign, seq, command });
  }
}
