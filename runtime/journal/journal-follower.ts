import { messageOf } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import { type JournalServiceClient, JournalServiceDefinition } from '#proto/journal';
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

/** Keeps a projection of every campaign's journal. */
export class JournalFollower<P extends Projection> {
  private readonly teardown = new Teardown();
  private readonly campaigns = new Map<string, CampaignFollower<P>>();
  private readonly announced = new AnnouncedEvents();
  private readonly control: JournalServiceClient;
  private readonly trouble: Trouble;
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
      await context.bus.listen((announcement) => {
        if (announcement.head === 0 || context.lane?.has(announcement.campaign) === false) return;
        follower.announced.hear(announcement);
        follower.follow(announcement.campaign, announcement.head).catch(follower.complain);
      }),
    );
    follower.teardown.every(POLL_INTERVAL, () => follower.look());
    follower.look();
    return follower;
  }

  /** A campaign's projection once it has reached `seq`. Undefined if the journal has no such campaign or position. */
  async reach(name: string, seq: number): Promise<{ projection: P; seq: number } | undefined> {
    if (!this.campaigns.has(name)) await this.poll();
    const campaign = this.campaigns.get(name);
    if (!campaign) return undefined;
    // Twice, since new settings can start a rebuild just as the first read ends.
    for (let attempt = 0; attempt < 2 && !campaign.at(seq); attempt++) await campaign.reach(seq);
    const projection = campaign.at(seq);
    return projection && { projection, seq: campaign.seq };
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

  private readonly poll = coalesce(async () => {
    if (this.isClosed) return;
    const { heads } = await this.control.listCampaigns({});
    await Promise.all(Object.entries(heads).map(([name, head]) => this.follow(name, head)));
    this.polledAt = now();
  });

  private async follow(name: string, head: number): Promise<void> {
    const { lane, chartroom } = this.context;
    if (this.isClosed || lane?.has(name) === false) return;
    const start = (): CampaignFollower<P> =>
      new CampaignFollower(name, this.control, this.announced, this.project, chartroom?.open);
    await entryOf(this.campaigns, name, start).reach(head);
  }

  private look(): void {
    this.poll().then(() => this.trouble.clear(), this.complain);
  }

  private readonly complain = (error: unknown): void => {
    if (!this.isClosed) this.trouble.report(messageOf(error));
  };
}
