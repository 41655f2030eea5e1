import type { Campaign } from '#lib/campaign/campaign';
import type { VehicleLink } from '#lib/campaign/link-spec';
import { faultFromAhead, faultFromHere } from '#lib/fleet/commanding/check-delivery';
import type { CommandRecord } from '#lib/fleet/commanding/commands';
import type { FleetMember } from '#lib/fleet/fleet';
import { LINK_CLOSED } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { Event, Fix } from '#proto/events';
import { Dispatcher } from './dispatcher.js';
import type { Link, LinkContext } from './link.js';
import { ReportBatch } from './report-batch.js';

export interface ChannelHost {
  now: () => number;
  /** Resolves once the events would survive a crash. */
  store(events: Event[]): Promise<void>;
  /** Whether the command whose `sent` this is may go. Default: yes, once that is stored. */
  claim?(sent: Event, command: CommandRecord): Promise<boolean>;
}

/** Everything between one vehicle and the journal: its links, their reports, and its commands. */
export class VehicleChannel {
  readonly dispatcher: Dispatcher;
  private readonly state: VehicleState;
  private readonly links: Link[] = [];
  private readonly batch: ReportBatch;
  private heardFix: Fix | undefined;

  constructor(
    private readonly campaign: Campaign,
    member: FleetMember,
    private readonly host: ChannelHost,
  ) {
    const { state } = member;
    this.state = state;
    this.batch = new ReportBatch({ campaign: campaign.name, vehicle: state.name, actor: 'gateway' });
    this.dispatcher = new Dispatcher(state, {
      record: (stage, time) => {
        this.batch.add({ $case: 'stage', stage }, time);
        return this.flush();
      },
      claim: async (command, stage, time) => {
        const sent = this.batch.toEvent({ body: { $case: 'stage', stage }, time }, host.now());
        if (host.claim) return (await host.claim(sent, command)) ? host.now() : undefined;
        await host.store([...this.batch.take(host.now()), sent]);
        return time;
      },
      faultFromHere: (command) => faultFromHere(campaign, this.newestFix(), command),
      faultFromAhead: (command) => faultFromAhead(campaign, member, this.newestFix(), command),
    });
  }

  attach<Opened extends Link>({ name, can }: VehicleLink, open: (context: LinkContext) => Opened): Opened {
    const { batch, host, state } = this;
    const link = open({
      name,
      can,
      state,
      now: host.now,
      faultFromHere: (command, waypoint) => faultFromHere(this.campaign, this.newestFix(), command, waypoint),
      reporter: {
        fix: (fix) => {
          batch.addFix(fix);
          if (fix.time >= (this.newestFix()?.time ?? 0)) this.heardFix = fix;
        },
        reading: (observation) => batch.addReading(observation),
        status: (time, status) => batch.addStatus(time, status),
        evidence: (time, judge) => this.dispatcher.weigh(time, judge),
        link: (up, reason) => batch.addLink(name, up, reason, host.now()),
        undecoded: (bytes, reason) => batch.addUndecoded(name, bytes, reason, host.now()),
        event: (id, time, body, actor) => batch.add(body, time, id, actor),
      },
    });
    this.links.push(link);
    this.dispatcher.add(link, can);
    return link;
  }

  tick(): void {
    for (const link of this.links) link.tick(this.host.now());
  }

  /** Whether `flush` has anything to store. */
  get hasNews(): boolean {
    return !this.batch.isEmpty;
  }

  flush(): Promise<void> {
    return this.host.store(this.batch.take(this.host.now()));
  }

  async close(): Promise<void> {
    for (const link of this.links) {
      link.close();
      this.batch.addLink(link.name, false, LINK_CLOSED, this.host.now());
    }
    await this.flush();
  }

  /** What we have just heard may not be in the journal yet. */
  private newestFix(): Fix | undefined {
    const { fix } = this.state;
    return this.heardFix && this.heardFix.time > (fix?.time ?? 0) ? this.heardFix : fix;
  }
}
