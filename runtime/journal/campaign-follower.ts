import { concatBytes } from '#lib/bytes/byte-writer';
import type { Event } from '#proto/events';
import type { Announcement, JournalServiceClient } from '#proto/journal';
import { coalesce } from '../coalesce.js';
import { type DefinedCampaign, openDefinition } from './open-definition.js';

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
    private readonly project: (campaign: DefinedCampaign, control: JournalServiceClient) => P,
  ) {}

  /** The projection, if it has taken in the journal up to `seq`. */
  at(seq: number): P | undefined {
    return this.seq >= seq ? this.current?.projection : undefined;
  }

  /** Applies announced events. Returns false if some are missing, and `catchUp` is needed. */
  hear({ events, head }: Pick<Announcement, 'events' | 'head'>): boolean {
    const { current } = this;
    if (!current || this.isReading || !this.hasCaughtUp) return false;
    for (const event of events) {
      if (event.seq <= this.seq) continue;
      if (event.seq > this.seq + 1 || !this.apply(event)) return false;
    }
    if (this.seq < head) return false;
    current.projection.caughtUp?.();
    return true;
  }

  readonly catchUp = coalesce(async () => {
    if (this.isClosed) return;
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
    await this.catchUp();
    await this.drop();
    await this.closeOutgoing();
  }

  private async read(): Promise<boolean> {
    if (!this.current) {
      const { event } = await this.control.getDefinition({ campaign: this.name });
      const campaign = await openDefinition(event, (sha256) => this.readFile(sha256));
      const projection = this.project(campaign, this.control);
      this.seq = (await projection.resume?.()) ?? 0;
      this.current = { projection, definitionSeq: campaign.definitionSeq };
    }
    for await (const { event } of this.control.readEvents({ campaign: this.name, after: this.seq })) {
      if (this.isClosed) throw new Error('The service is stopping.');
      if (event && !this.apply(event)) return false;
    }
    return true;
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

  private async readFile(sha256: string): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    for await (const { chunk } of this.control.readFile({ sha256 })) chunks.push(chunk);
    return concatBytes(chunks);
  }
}
