import { messageOf } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import {
  type EncodedAnnouncement,
  type JournalServiceClient,
  JournalServiceDefinition,
} from '#proto/journal';
import { now } from '../service/clock.js';
import { coalesce } from '../service/coalesce.js';
import { connectRpc } from '../network/rpc/rpc-client.js';
import type { ServiceContext } from '../service/service-context.js';
import { Teardown } from '../service/teardown.js';
import { Trouble } from '../service/trouble.js';
import { AnnouncedEvents } from './announced-events.js';
import { CampaignFollower, type Projection } from './campaign-follower.js';
import type { DefinedCampaign } from './open-definition.js';

/** Announcements can be lost, so control is also asked this often, in milliseconds. */
const POLL_INTERVAL = 1000;
/** Seconds without a whole round of that before it counts as behind. */
const LONGEST_LAG = 5;
/** Seconds for which a finished campaign's projection is kept after it was last asked for. */
const LINGER = 60;

/** Keeps a projection of every campaign's journal. That of a finished one is built only when it is asked for. */
export class JournalFollower<P extends Projection> {
  private readonly teardown = new Teardown();
  private readonly campaigns = new Map<string, CampaignFollower<P>>();
  private readonly askedAt = new Map<string, number>();
  private readonly announced = new AnnouncedEvents();
  private readonly control: JournalServiceClient;
  private readonly trouble: Trouble;
  private heads: Partial<Record<string, number>> = {};
  /** Set while control is asked about a campaign that is new to us. */
  private finding: Promise<void> | undefined;
  private isClosed = false;
  private polledAt = -Infinity;

  private constructor(
    private readonly context: ServiceContext,
    private readonly project: (campaign: DefinedCampaign, control: JournalServiceClient) => P,
  ) {
    const { controlAddress, serviceToken, log } = context;
    this.control = connectRpc(JournalServiceDefinition, controlAddress, serviceToken, this.teardown);
    this.trouble = new Trouble(log, `Cannot follow the journal at ${controlAddress}`);
  }

  static async start<P extends Projection>(
    context: ServiceContext,
    project: (campaign: DefinedCampaign, control: JournalServiceClient) => P,
  ): Promise<JournalFollower<P>> {
    const follower = new JournalFollower(context, project);
    follower.teardown.add(
      await context.bus.listen((announcement) => void follower.hear(announcement).catch(follower.complain)),
    );
    follower.teardown.every(POLL_INTERVAL, () => follower.look());
    follower.look();
    return follower;
  }

  /** A campaign's projection once it has reached `seq`. Undefined if the journal has no such campaign or position. */
  async reach(name: string, seq: number): Promise<{ projection: P; seq: number } | undefined> {
    this.askedAt.set(name, now());
    await this.finding?.catch(() => undefined);
    if (!this.campaigns.has(name)) await this.list();
    const campaign = this.campaigns.get(name);
    // One that has only just been started may be at a snapshot from before its settings.
    if (campaign && !(campaign.hasCaughtUp && campaign.at(seq))) await campaign.reach(seq);
    const projection = campaign?.at(seq);
    return campaign && projection && { projection, seq: campaign.seq };
  }

  /** Why it may be well behind the journals, if it may. */
  whyBehind(): string | undefined {
    if (now() - this.polledAt < LONGEST_LAG) return undefined;
    return this.trouble.isOngoing ? 'The journal cannot be read.' : 'It is still reading the journal.';
  }

  /** Whether it has yet to learn what a campaign is, or which campaigns there are. */
  isLoading(name?: string): boolean {
    const campaigns = [...this.campaigns].filter(([other]) => other === (name ?? other));
    if (name !== undefined && campaigns.length > 0) return !campaigns[0][1].hasCaughtUp;
    return this.polledAt === -Infinity || campaigns.some(([, campaign]) => !campaign.hasCaughtUp);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const campaign of this.campaigns.values()) await campaign.close();
    await this.teardown.close();
  }

  private async hear(announcement: EncodedAnnouncement): Promise<void> {
    const { campaign: name, head, incarnation = 0 } = announcement;
    if (head === 0 || this.context.lane?.has(name) === false) return;
    this.announced.hear(announcement);
    if ((this.campaigns.get(name)?.incarnation ?? -1) < incarnation) await (this.finding = this.list());
    await this.campaigns.get(name)?.reach(head);
  }

  /** Starts and ends followers, by control's list. */
  private readonly list = coalesce(async () => {
    if (this.isClosed) return;
    const { heads, resting, incarnations } = await this.control.listCampaigns({});
    const { campaigns, askedAt, context } = this;
    const [finished, lives] = [new Set(resting), new Map(Object.entries(incarnations))];
    this.heads = heads;
    for (const [name, time] of askedAt) if (now() - time > LINGER) askedAt.delete(name);
    const isWanted = (name: string): boolean => !finished.has(name) || askedAt.has(name);
    for (const [name, campaign] of campaigns) {
      const isGone = !Object.hasOwn(heads, name) || campaign.incarnation !== (lives.get(name) ?? 0);
      // It may have been reopened since the list was made.
      if (!isGone && (isWanted(name) || campaign.seq > heads[name] || campaign.at(0)?.isBusy)) continue;
      campaigns.delete(name);
      await campaign.close().catch(this.complain);
    }
    for (const name of Object.keys(heads).filter(isWanted)) this.follow(name, lives.get(name), context);
  });

  private follow(name: string, incarnation: number | undefined, { lane, chartroom }: ServiceContext): void {
    if (this.isClosed || lane?.has(name) === false) return;
    const { control, announced, project } = this;
    entryOf(
      this.campaigns,
      name,
      () => new CampaignFollower(name, control, announced, project, chartroom?.open, incarnation),
    );
  }

  private readonly poll = coalesce(async () => {
    await this.list();
    await Promise.all(
      Array.from(this.campaigns, ([name, campaign]) => campaign.reach(this.heads[name] ?? 0)),
    );
    this.polledAt = now();
  });

  private look(): void {
    this.poll().then(() => this.trouble.clear(), this.complain);
  }

  private readonly complain = (error: unknown): void => {
    if (!this.isClosed) this.trouble.report(messageOf(error));
  };
}
