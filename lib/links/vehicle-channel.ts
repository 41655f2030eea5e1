import type { Campaign } from '#lib/campaign/campaign';
import type { VehicleLink } from '#lib/campaign/link-spec';
import type { TaskInput } from '#lib/fleet/commanding/chartwork';
import { courseFromHere, faultFromHere, safeInMailbox } from '#lib/fleet/commanding/check-delivery';
import { type CommandRecord, sendingsOf } from '#lib/fleet/commanding/commands';
import type { FleetMember } from '#lib/fleet/fleet';
import { Timekeeper } from '#lib/fleet/clock/timekeeper';
import { FixJudge } from '#lib/fleet/positions/fix-judge';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { Zone } from '#lib/planning/traffic';
import type { Event } from '#proto/events';
import { Dispatcher, type Laid } from './dispatcher.js';
import type { Link, LinkContext } from './link.js';
import { linkReporter } from './link-reporter.js';
import { ReportBatch } from './report-batch.js';

export interface ChannelHost {
  now: () => number;
  /** Resolves once the events would survive a crash. */
  store(events: Event[]): Promise<void>;
  /** Ships and other vehicles, of which a way up keeps clear. */
  traffic?: () => Zone[];
  /** Lays a course somewhere else than on this thread. */
  layCourse?: (...input: TaskInput<'courseFromHere'>) => Promise<Laid>;
  /** Whether the command whose `sent` this is may go. Default: yes, once that is stored. */
  claim?(sent: Event, command: CommandRecord): Promise<boolean>;
}

/** Everything between one vehicle and the journal: its links, their reports, and its commands. */
export class VehicleChannel {
  readonly dispatcher: Dispatcher;
  private readonly state: VehicleState;
  private readonly links: Link[] = [];
  private readonly batch: ReportBatch;
  private readonly judge: FixJudge;
  private timekeeper: Timekeeper | undefined;

  constructor(
    private readonly campaign: Campaign,
    member: FleetMember,
    private readonly host: ChannelHost,
  ) {
    const { state } = member;
    this.state = state;
    this.batch = new ReportBatch({ campaign: campaign.name, vehicle: state.name, actor: 'gateway' });
    this.judge = new FixJudge({
      speed: member.vehicle.speed,
      origin: campaign.frame.origin,
      targets: () =>
        [...state.open, ...state.commands.slice(-1)].flatMap((command) =>
          sendingsOf(command).length > 0 ? command.waypoints : [],
        ),
    });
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
      courseFromHere: (command) => {
        const earlier = [{ course: state.commands.findLast(({ course }) => course)?.course }];
        const standing = {
          vehicle: state.name,
          fix: this.keeper.newest,
          earlier,
          traffic: host.traffic?.() ?? [],
        };
        return host.layCourse
          ? host.layCourse(standing, command)
          : courseFromHere(campaign, standing, command);
      },
      safeInMailbox: (command, now) => safeInMailbox(campaign, member, this.keeper.newest, command, now),
    });
  }

  attach<Opened extends Link>({ name, can }: VehicleLink, open: (context: LinkContext) => Opened): Opened {
    const { batch, host, state } = this;
    const link = open({
      name,
      can,
      state,
      now: host.now,
      mode: () => batch.modeAfter(state.modeSince) ?? state.status.mode,
      faultFromHere: (command, target) => faultFromHere(this.campaign, this.keeper.newest, command, target),
      // A rehearsal simulates every far end but a platform that calls on its own.
      reporter: linkReporter(
        name,
        this.campaign.simulated === true && (can.caller !== 'vehicle' || can.hasAgent),
        {
          batch,
          keeper: () => this.keeper,
          judge: this.judge,
          now: host.now,
          evidence: (time, judge) => this.dispatcher.weigh(time, judge),
        },
      ),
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
      this.batch.addLink(
        { link: link.name, up: false, reason: 'The gateway closed the link.', excuse: 'closed' },
        this.host.now(),
      );
    }
    await this.flush();
  }

  /** Made when it is first needed, since an agent reads its log after it has made its channel. */
  private get keeper(): Timekeeper {
    return (this.timekeeper ??= new Timekeeper(this.state, this.host.now));
  }
}
