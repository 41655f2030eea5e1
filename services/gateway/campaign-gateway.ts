import { Fleet, type FleetMember } from '#lib/fleet/fleet';
import { messageOf } from '#lib/core/input-error';
import type { Event } from '#proto/events';
import type { Projection } from '#runtime/journal/campaign-follower';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import { resumeFleet } from '#runtime/journal/snapshots/resume-fleet';
import { coalesce } from '#runtime/service/coalesce';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { receiveAis } from './ais-receiver.js';
import type { Gateway } from './gateway.js';
import { Station } from './station.js';
import { type Extension, leaseName } from './switchboard.js';

/** Something that the gateway keeps open. It is opened anew only if its `basis` changes. */
interface Duty {
  basis: string;
  open: () => Closable;
}

/** Follows one campaign, and holds the links of those of its vehicles whose leases this gateway has. */
export class CampaignGateway implements Projection {
  private fleet: Fleet<DefinedCampaign>;
  private readonly running = new Map<string, { basis: string; work: Closable }>();
  private readonly extensions = new Map<string, Extension>();
  /** The settings, or who holds a vehicle, have changed since the duties were last arranged. */
  private isOutdated = true;
  private isClosed = false;

  constructor(
    campaign: DefinedCampaign,
    private readonly gateway: Gateway,
  ) {
    this.fleet = new Fleet(campaign);
  }

  async resume(): Promise<number> {
    this.fleet = await resumeFleet(this.gateway.control, this.fleet.campaign);
    return this.fleet.seq;
  }

  redefine(campaign: DefinedCampaign): void {
    this.fleet.redefine(campaign);
    this.isOutdated = true;
  }

  apply(event: Event): void {
    this.fleet.apply(event);
    this.isOutdated ||= event.body?.$case === 'hold' || event.body?.$case === 'ending';
  }

  caughtUp(): void {
    if (this.isOutdated) this.arrange().catch((error: unknown) => this.gateway.log.error(messageOf(error)));
    for (const { station, state } of this.extensions.values())
      if (state.open.length > 0) void station?.dispatch();
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.arrange();
  }

  private readonly arrange = coalesce(async () => {
    this.isOutdated = false;
    const { running, extensions, fleet } = this;
    const duties = this.isClosed ? new Map<string, Duty>() : this.duties();
    const ended = [...running].filter(([name, { basis }]) => duties.get(name)?.basis !== basis);
    for (const [name] of ended) running.delete(name);
    // Together, so that they share one write to the spool.
    const closing = Promise.all(ended.map(async ([, { work }]) => work.close()));
    for (const [name, extension] of extensions) {
      const member = fleet.members.get(name);
      if (!member || !running.has(`vehicle ${name}`)) continue;
      extension.imei = this.imeiOf(member);
      extension.station?.retune();
    }
    await closing;
    for (const [name, { basis, open }] of duties)
      if (!running.has(name)) running.set(name, { basis, work: open() });
  });

  private duties(): Map<string, Duty> {
    const { campaign, members, isFinished } = this.fleet;
    const { name, simulated, settings } = campaign;
    const { leases, log, rehearse } = this.gateway;
    const duties = new Map<string, Duty>();
    if (simulated && !rehearse) {
      log.warn(
        `${name} is a rehearsal, so its links are not dialled. Add --simulate to go on with it, or use another data folder for the real campaign.`,
      );
      return duties;
    }
    const { ais } = settings.fleet;
    // A rehearsal dials nothing, but it may listen.
    if (ais && !isFinished && !(simulated && ais.transport === 'tcp'))
      duties.set('ships', {
        basis: JSON.stringify([
          { ...ais, clearance: 0, lookAhead: 0 },
          campaign.frame.origin,
          settings.area.boundary,
        ]),
        open: () => leases.want(`the AIS of ${name}`, false, () => receiveAis(campaign, ais, this.gateway)),
      });
    let spooled: Promise<Event[]> | undefined;
    for (const [vehicle, member] of members) {
      // A simulator has a server for each link, so it starts again with others.
      const played = simulated && [member.vehicle.kind, member.vehicle.links.map((link) => link.settings)];
      duties.set(`vehicle ${vehicle}`, {
        basis: JSON.stringify([member.state.isHeld, this.isMovable(member), played]),
        open: () => this.lookAfter(member, () => (spooled ??= this.readSpool())),
      });
    }
    return duties;
  }

  private async readSpool(): Promise<Event[]> {
    const spooled: Event[] = [];
    for await (const event of this.gateway.outbox.pending()) {
      if (
        event.campaign === this.fleet.campaign.name &&
        (event.body?.$case === 'stage' || event.body?.$case === 'message')
      )
        spooled.push(event);
    }
    return spooled;
  }

  /** A caller tries again, but a stream would have a gap. */
  private isMovable({ vehicle }: FleetMember): boolean {
    return !this.fleet.campaign.simulated && vehicle.links.every(({ can }) => can.caller === 'vehicle');
  }

  private imeiOf({ vehicle, state }: FleetMember): string | undefined {
    if (this.fleet.campaign.simulated || !state.isHeld) return undefined;
    return vehicle.links.find(({ can }) => can.caller === 'provider')?.address;
  }

  /** A vehicle that another campaign holds is still listed, so that an abort can be passed on. */
  private lookAfter(member: FleetMember, spooled: () => Promise<Event[]>): Teardown {
    const { name: campaign } = this.fleet.campaign;
    const { state } = member;
    const extension: Extension = { campaign, state, imei: this.imeiOf(member) };
    const tenure = new Teardown();
    this.extensions.set(state.name, extension);
    tenure.add({ close: () => void this.extensions.delete(state.name) });
    tenure.add(this.gateway.switchboard.add(extension));
    if (!state.isHeld) return tenure;
    tenure.add(
      this.gateway.leases.want(leaseName(campaign, state.name), this.isMovable(member), (lease) =>
        Teardown.guard(async (teardown) => {
          const station = teardown.add(new Station(this.fleet, member, lease, this.gateway));
          await station.open((await spooled()).filter((event) => event.vehicle === state.name));
          extension.station = station;
          // The settings may have changed while it was opening.
          station.retune();
          teardown.add({ close: () => void (extension.station = undefined) });
          return {};
        }),
      ),
    );
    return tenure;
  }
}
