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
  private attached: { given: VehicleLink; link: Link }[] = [];
  /** The links' names, in order of preference. */
  private order: string[] = [];
  private readonly batch: ReportBatch;
  private readonly judge: FixJudge;
  private timekeeper: Timekeeper | undefined;

  constructor(
    private campaign: Campaign,
    private readonly member: FleetMember,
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
          : courseFromHere(this.campaign, standing, command);
      },
      safeInMailbox: (command, now) => safeInMailbox(this.campaign, member, this.keeper.newest, command, now),
    });
  }

  /** Takes up new settings, and closes the links that are not among `wanted` as they are. Gives the rest by name. */
  redefine(campaign: Campaign, wanted: readonly VehicleLink[]): Map<string, Link> {
    const textOf = ({ name, settings }: VehicleLink): string => JSON.stringify([name, settings]);
    const kept = this.attached.filter(({ given }) => wanted.some((link) => textOf(link) === textOf(given)));
    for (const each of this.attached) if (!kept.includes(each)) this.closeLink(each.link);
    [this.campaign, this.attached, this.order] = [campaign, kept, wanted.map(({ name }) => name)];
    Object.assign(this.judge.expected, { speed: this.member.vehicle.speed, origin: campaign.frame.origin });
    this.rank();
    return new Map(kept.map(({ link }) => [link.name, link]));
  }

  attach<Opened extends Link>(given: VehicleLink, open: (context: LinkContext) => Opened): Opened {
    const { name, can } = given;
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
    this.attached.push({ given, link });
    this.rank();
    return link;
  }

  tick(): void {
    for (const { link } of this.attached) link.tick(this.host.now());
  }

  /** Whether `flush` has anything to store. */
  get hasNews(): boolean {
    return !this.batch.isEmpty;
  }

  flush(): Promise<void> {
    return this.host.store(this.batch.take(this.host.now()));
  }

  async close(): Promise<void> {
    for (const { link } of this.attached) this.closeLink(link);
    await this.flush();
  }

  private closeLink(link: Link): void {
    link.close();
    this.batch.addLink(
      { link: link.name, up: false, reason: 'The gateway closed the link.', excuse: 'closed' },
      this.host.now(),
    );
  }

  private rank(): void {
    const { attached, order } = this;
    attached.sort((a, b) => order.indexOf(a.given.name) - order.indexOf(b.given.name));
    this.dispatcher.use(attached.map(({ given, link }) => ({ link, can: given.can })));
  }

  /** Made when it is first needed, since an agent reads its log after it has made its channel. */
  private get keeper(): Timekeeper {
    return (this.timekeeper ??= new Timekeeper(this.state, this.host.now));
  }
}
