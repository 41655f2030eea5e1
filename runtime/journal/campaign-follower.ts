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
  resume?(): Promise<number>;
  /** Gets every event once, in order. */
  apply(event: Event): void;
  /** The events so far are all that control has. Only now is it safe to act. Called at least once a second. */
  caughtUp?(): void;
  close?(): Promise<void> | void;
  /** Under new settings it is closed only once its successor has caught up, which can take a while. */
  readonly lingers?: boolean;
}

/** Keeps one projection in step with one journal. New settings start a new projection from the first event. */
export class CampaignFollower<P extends Projection> {
  seq = 0;
  hasCaughtUp = false;
  private current: { projection: P; definitionSeq: number } | undefined;
  private outgoing: P | undefined;
  private isReading = false;
  private isClosed = false;

  constructor(
    private readonly name: string,
    private readonly control: JournalServiceClient,
    private readonly announced: AnnouncedEvents,
    private readonly project: (campaign: DefinedCampaign, control: JournalServiceClient) => P,
    private readonly open?: Chartroom['open'],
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
      while (!(await this.read())) await this.drop();
    } finally {
      this.isReading = false;
    }
    await this.closeOutgoing();
    this.hasCaughtUp = true;
    this.current?.projection.caughtUp?.();
  });

  async close(): Promise<void> {
    this.isClosed = true;
    await this.catchUp(0);
    await this.drop();
    await this.closeOutgoing();
  }

  private async read(): Promise<boolean> {
    if (!this.current) {
      const { event } = await this.control.getDefinition({ campaign: this.name });
      const campaign = await openDefinition(
        event,
        (sha256) => readJournalFile(this.control, sha256),
        this.open,
      );
      const projection = this.project(campaign, this.control);
      this.seq = (await projection.resume?.()) ?? 0;
      this.current = { projection, definitionSeq: campaign.definitionSeq };
    }
    for await (const event of readJournal(this.control, this.name, this.seq)) {
      if (this.isClosed) throw new Error('The service is stopping.');
      if (!this.apply(event)) return false;
    }
    return true;
  }

  private applyAnnounced(head: number): boolean {
    for (const event of this.announced.after(this.name, this.seq)) if (!this.apply(event)) return false;
    return this.seq >= head;
  }

  private apply(event: Event): boolean {
    if (!this.current || (event.body?.$case === 'definition' && event.seq > this.current.definitionSeq))
      return false;
    this.current.projection.apply(event);
    this.seq = event.seq;
    return true;
  }

  private async drop(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    this.seq = 0;
    if (current?.projection.lingers && this.hasCaughtUp) this.outgoing = current.projection;
    else await current?.projection.close?.();
    this.hasCaughtUp = false;
  }

  private async closeOutgoing(): Promise<void> {
    const { outgoing } = this;
    this.outgoing = undefined;
    await outgoing?.close?.();
  }
}
