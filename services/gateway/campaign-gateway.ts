import type { Campaign } from '#lib/campaign/campaign';
import type { LinkSettings } from '#lib/campaign/link-schema';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { Fleet, type FleetMember } from '#lib/fleet/fleet';
import { messageOf } from '#lib/input-error';
import type { Event } from '#proto/events';
import { now } from '#runtime/clock';
import { coalesce } from '#runtime/coalesce';
import type { Projection } from '#runtime/journal/campaign-follower';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Outbox } from '#runtime/journal/outbox';
import type { Log } from '#runtime/log';
import { type Closable, Teardown } from '#runtime/teardown';
import { ImcTcpLink } from './links/imc-tcp-link.js';
import { VehicleChannel } from '#lib/links/vehicle-channel';

/** Starts a simulated vehicle, and says where it listens. */
export type Rehearse = (
  campaign: Campaign,
  vehicle: CampaignVehicle,
) => Promise<Closable & { link: LinkSettings }>;

/** Milliseconds between batches, and so the most that a position waits here. */
const BATCH_INTERVAL = 100;

/** Holds the links of one campaign's vehicles. */
export class CampaignGateway implements Projection {
  private readonly teardown = new Teardown();
  private readonly fleet: Fleet;
  private readonly dispatches: (() => Promise<void>)[] = [];
  private opening: Promise<void> | undefined;

  constructor(
    private readonly campaign: DefinedCampaign,
    private readonly outbox: Outbox,
    private readonly log: Log,
    private readonly rehearse: Rehearse | undefined,
  ) {
    this.fleet = new Fleet(campaign);
  }

  apply(event: Event): void {
    this.fleet.apply(event);
  }

  caughtUp(): void {
    this.opening ??= this.open();
    for (const dispatch of this.dispatches) void dispatch();
  }

  async close(): Promise<void> {
    await this.opening;
    await this.teardown.close();
  }

  private async open(): Promise<void> {
    const { name, simulated } = this.campaign;
    if (simulated && !this.rehearse) {
      return this.log.warn(
        `${name} is a rehearsal, so its links are not dialled. Add --simulate to go on with it, or use another data folder for the real campaign.`,
      );
    }
    const spooled: Event[] = [];
    for await (const event of this.outbox.pending())
      if (event.campaign === name && event.body?.$case === 'stage') spooled.push(event);
    for (const member of this.fleet.members.values()) {
      await this.openChannel(member, spooled).catch((error: unknown) =>
        this.log.error(`${member.vehicle.name}: ${messageOf(error)}`),
      );
    }
  }

  private async openChannel({ vehicle, state }: FleetMember, spooled: readonly Event[]): Promise<void> {
    const { campaign, outbox, log, teardown } = this;
    // A rehearsal talks only to the simulator, whatever address the campaign gives.
    const link =
      campaign.simulated && this.rehearse
        ? teardown.add(await this.rehearse(campaign, vehicle)).link
        : vehicle.link;
    const channel = teardown.add(
      new VehicleChannel(campaign.name, state, {
        now,
        store: (events) => outbox.add(events),
        warn: (text) => log.warn(text),
      }),
    );
    for (const { body, time } of spooled)
      if (body?.$case === 'stage') channel.dispatcher.recall(body.stage, time);
    if (link)
      channel.attach(link.type, (reporter) => new ImcTcpLink(link.type, vehicle.name, link, reporter));
    else
      log.warn(
        `${vehicle.name} has no link, so it cannot be reached. Give it one, or rehearse with --simulate.`,
      );

    // The outbox reports its own failures, and keeps what it could not write.
    const dispatch = coalesce(() => channel.dispatcher.dispatch(now()).catch(() => undefined));
    this.dispatches.push(dispatch);
    teardown.every(BATCH_INTERVAL, () => {
      channel.flush().catch(() => undefined);
      void dispatch();
    });
  }
}
