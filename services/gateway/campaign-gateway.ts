import { Fleet, type FleetMember } from '#lib/fleet/fleet';
import type { Event } from '#proto/events';
import type { Projection } from '#runtime/journal/campaign-follower';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import { Teardown } from '#runtime/service/teardown';
import { receiveAis } from './ais-receiver.js';
import type { Gateway } from './gateway.js';
import { Station } from './station.js';
import { type Extension, leaseName } from './switchboard.js';

/** Follows one campaign, and holds the links of those of its vehicles whose leases this gateway has. */
export class CampaignGateway implements Projection {
  /** A vehicle's stream is not kept for us while its link is closed. */
  readonly lingers = true;
  private readonly teardown = new Teardown();
  private readonly fleet: Fleet<DefinedCampaign>;
  private readonly extensions: Extension[] = [];
  private isOpen = false;

  constructor(
    private readonly campaign: DefinedCampaign,
    private readonly gateway: Gateway,
  ) {
    this.fleet = new Fleet(campaign);
  }

  apply(event: Event): void {
    this.fleet.apply(event);
  }

  caughtUp(): void {
    if (!this.isOpen) this.open();
    for (const { station, state } of this.extensions) if (state.open.length > 0) void station?.dispatch();
  }

  close(): Promise<void> {
    return this.teardown.close();
  }

  private open(): void {
    this.isOpen = true;
    const { name, simulated } = this.campaign;
    const { log, rehearse } = this.gateway;
    if (simulated && !rehearse) {
      return log.warn(
        `${name} is a rehearsal, so its links are not dialled. Add --simulate to go on with it, or use another data folder for the real campaign.`,
      );
    }
    this.listenForShips();
    const spooled = this.readSpool();
    const tenures = [...this.fleet.members.values()].map((member) => this.lookAfter(member, spooled));
    // Together, so that they share one write to the spool.
    this.teardown.add({
      close: async () => {
        await Promise.all(tenures.map((tenure) => tenure.close()));
      },
    });
  }

  private listenForShips(): void {
    const { campaign } = this;
    const { leases } = this.gateway;
    const { ais } = campaign.settings.fleet;
    // A rehearsal dials nothing, but it may listen.
    if (!ais || (campaign.simulated && ais.transport === 'tcp')) return;
    const receive = (): Promise<Teardown> => Promise.resolve(receiveAis(campaign, ais, this.gateway));
    this.teardown.add(leases.want(`the AIS of ${campaign.name}`, false, receive));
  }

  private async readSpool(): Promise<Event[]> {
    const spooled: Event[] = [];
    for await (const event of this.gateway.outbox.pending()) {
      if (
        event.campaign === this.campaign.name &&
        (event.body?.$case === 'stage' || event.body?.$case === 'message')
      )
        spooled.push(event);
    }
    return spooled;
  }

  private lookAfter(member: FleetMember, spooled: Promise<Event[]>): Teardown {
    const { name: campaign, simulated } = this.campaign;
    const { vehicle, state } = member;
    const modem = simulated ? undefined : vehicle.links.find(({ can }) => can.caller === 'provider');
    const extension: Extension = { campaign, state, imei: modem?.address };
    this.extensions.push(extension);
    // A caller tries again, but a stream would have a gap.
    const isMovable = !simulated && vehicle.links.every(({ can }) => can.caller === 'vehicle');
    const tenure = new Teardown();
    tenure.add(this.gateway.switchboard.add(extension));
    tenure.add(
      this.gateway.leases.want(leaseName(campaign, vehicle.name), isMovable, (lease) =>
        Teardown.guard(async (teardown) => {
          const station = teardown.add(new Station(this.fleet, member, lease, this.gateway));
          await station.open((await spooled).filter((event) => event.vehicle === vehicle.name));
          extension.station = station;
          teardown.add({ close: () => void (extension.station = undefined) });
          return {};
        }),
      ),
    );
    return tenure;
  }
}
