import type { Event } from '#proto/events';
import type { JournalServiceClient } from '#proto/journal';
import type { Chartroom } from '#runtime/work/chartroom';
import { coalesceUpTo } from '../service/coalesce.js';
import type { AnnouncedEvents } from './announced-events.js';
import { type DefinedCampaign, openDefinition } from './open-definition.js';
import { readJournal, readJournalFile } from './read-journal.js';

/** What a service builds from one campaign's journal. */
export interface Projection {
  /** Takes up a saved state, and resolves to its journal position. Events up to there are then skipped. */
  resume(): Promise<number>;
  /** Gets every event once, in order. */
  apply(event: Event): void;
  /** Takes up new settings, just before their event is applied. If it fails, it is called again. */
  redefine(campaign: DefinedCampaign, event: Event): Promise<void> | void;
  /** The events so far are all that control has. Only now is it safe to act. Called at least once a second. */
  caughtUp?(): void;
  close?(): Promise<void> | void;
  /** It has work in hand, and is kept even if its campaign is finished. */
  readonly isBusy?: boolean;
}

/** Keeps one projection in step with one journal. It starts with the latest settings, and is told of any later. */
export class CampaignFollower<P extends Projection> {
  seq = 0;
  hasCaughtUp = false;
  private current: { projection: P; definitionSeq: number } | undefined;
  private isReading = false;
  private isClosed = false;

  constructor(
    private readonly name: string,
    private readonly control: JournalServiceClient,
    private readonly announced: AnnouncedEvents,
    private readonly project: (campaign: DefinedCampaign, control: JournalServiceClient) => P,
    private readonly open?: Chartroom['open'],
    readonly incarnation = 0,
  ) {}

  /** The projection, if it has taken in the journal up to `seq`. */
  at(seq: number): P | undefined {
    return this.seq >= seq ? this.current?.projection : undefined;
  }

  /** Applies what has been announced. Returns false if that does not reach `head`. */
  private advance(head: number): boolean {
    if (this.isReading || !this.hasCaughtUp || !this.applyAnnounced(head)) return false;
    this.current?.projection.caughtUp?.();
    return true;
  }

  /** Takes in the journal up to `head`, if it is that long. It asks control only for what has not been announced. */
  async reach(head: number): Promise<void> {
    if (!this.advance(head)) await this.catchUp(head);
  }

  private readonly catchUp = coalesceUpTo(async (head) => {
    if (this.isClosed || this.advance(head)) return;
    this.isReading = true;
    try {
      await this.read();
    } finally {
      this.isReading = false;
    }
    this.hasCaughtUp = true;
    this.current?.projection.caughtUp?.();
  });

  async close(): Promise<void> {
    this.isClosed = true;
    await this.catchUp(0);
    const { current } = this;
    this.current = undefined;
    await current?.projection.close?.();
  }

  private async read(): Promise<void> {
    while (!this.current) await this.start();
    const { current } = this;
    for await (const event of readJournal(this.control, this.name, this.seq)) {
      if (this.isClosed) throw new Error('The service is stopping.');
      if (this.isNewDefinition(event)) {
        await current.projection.redefine(await this.campaignOf(event), event);
        current.definitionSeq = event.seq;
      }
      this.apply(event);
    }
  }

  private async start(): Promise<void> {
    const latest = async (): Promise<Event | undefined> =>
      (await this.control.getDefinition({ campaign: this.name })).event;
    const campaign = await this.campaignOf(await latest());
    const { definitionSeq } = campaign;
    const projection = this.project(campaign, this.control);
    try {
      const seq = await projection.resume();
      // A snapshot that was made meanwhile may lie beyond newer settings.
      if (seq === 0 || (await latest())?.seq === definitionSeq)
        [this.seq, this.current] = [seq, { projection, definitionSeq }];
    } finally {
      if (!this.current) await projection.close?.();
    }
  }

  private campaignOf(event: Event | undefined): Promise<DefinedCampaign> {
    return openDefinition(event, (sha256) => readJournalFile(this.control, sha256), this.open);
  }

  private isNewDefinition({ body, seq }: Event): boolean {
    return body?.$case === 'definition' && seq > (this.current?.definitionSeq ?? 0);
  }

  private applyAnnounced(head: number): boolean {
    for (const event of this.announced.after(this.name, this.seq, this.incarnation)) {
      if (this.isNewDefinition(event)) return false;
      this.apply(event);
    }
    return this.seq >= head;
  }

  private apply(event: Event): void {
    this.current?.projection.apply(event);
    this.seq = event.seq;
  }
}
