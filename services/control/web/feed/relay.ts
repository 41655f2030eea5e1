import { messageOf } from '#lib/core/input-error';
import type { Event } from '#proto/events';
import { coalesce } from '#runtime/service/coalesce';
import { decodeEvent } from '#runtime/journal/decode-event';
import type { Services } from '../http/api.js';
import { readPages } from '#services/control/store/journal/event-store';
import { type Audience, publish } from './publish.js';

/** Passes a campaign's journal to those who watch it. What was not announced is read, so it skips nothing. */
export class Relay {
  private wanted = 0;

  constructor(
    private readonly audience: Audience,
    private readonly services: Pick<Services, 'journal' | 'database' | 'log'>,
    private readonly campaign: string,
    private seq: number,
  ) {}

  reach(head: number): void {
    this.wanted = Math.max(this.wanted, head);
    this.run().catch((error: unknown) =>
      this.services.log.debug(`The live feed is waiting: ${messageOf(error)}`),
    );
  }

  private readonly run = coalesce(async () => {
    const {
      campaign,
      wanted,
      services: { journal, database },
    } = this;
    this.wanted = 0;
    await this.pass([...journal.announced.after(campaign, this.seq)]);
    if (this.seq < wanted)
      for await (const page of readPages(database, campaign, this.seq))
        await this.pass(page.map(decodeEvent));
  });

  private async pass(events: readonly Event[]): Promise<void> {
    if (events.length === 0) return;
    const seq = this.seq + events.length;
    await this.services.journal.readAt(this.campaign, seq, (state) => publish(this.audience, state, events));
    this.seq = seq;
  }
}
