import { Fleet, type FleetMember } from '#lib/fleet/fleet';
import { messageOf } from '#lib/input-error';
import { type CalledLinks, openLinks } from '#lib/links/open-links';
import { VehicleChannel } from '#lib/links/vehicle-channel';
import type { Event } from '#proto/events';
import { now } from '#runtime/clock';
import { coalesce } from '#runtime/coalesce';
import type { Environment } from '#runtime/environment';
import type { Projection } from '#runtime/journal/campaign-follower';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Outbox } from '#runtime/journal/outbox';
import type { Log } from '#runtime/log';
import { newSecret } from '#runtime/secrets';
import { sockets } from '#runtime/system/sockets';
import { Teardown } from '#runtime/teardown';
import { receiveAis } from './ais-receiver.js';
import type { Rehearse, Shore } from './rehearse.js';
import { carrierFor } from './satellite/carriers.js';
import type { LinkServer } from './server/link-server.js';
import type { Switchboard } from './switchboard.js';

/** What the campaigns of one gateway share. */
export interface Gateway {
  outbox: Outbox;
  switchboard: Switchboard;
  server: LinkServer;
  env: Environment;
  log: Log;
  rehearse: Rehearse | undefined;
}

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
    private readonly gateway: Gateway,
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
    const { outbox, log, rehearse } = this.gateway;
    if (simulated && !rehearse) {
      return log.warn(
        `${name} is a rehearsal, so its links are not dialled. Add --simulate to go on with it, or use another data folder for the real campaign.`,
      );
    }
    const { ais } = this.campaign.settings.fleet;
    // A rehearsal dials nothing, but it may listen.
    if (ais && !(simulated && ais.transport === 'tcp')) {
      await receiveAis(this.campaign, ais, outbox, log, this.teardown).catch((error: unknown) =>
        log.error(`No AIS, so ships are not being avoided. ${messageOf(error)}`),
      );
    }
    const spooled: Event[] = [];
    for await (const event of outbox.pending()) {
      if (event.campaign === name && (event.body?.$case === 'stage' || event.body?.$case === 'message'))
        spooled.push(event);
    }
    for (const member of this.fleet.members.values()) {
      const own = spooled.filter(({ vehicle }) => vehicle === member.vehicle.name);
      await this.openChannel(member, own).catch((error: unknown) =>
        log.error(`${member.vehicle.name}: ${messageOf(error)}`),
      );
    }
  }

  private async openChannel({ vehicle, state }: FleetMember, spooled: readonly Event[]): Promise<void> {
    const { campaign, fleet, teardown } = this;
    const { outbox, switchboard, server, env, log, rehearse } = this.gateway;
    const called: CalledLinks = {};
    const shore: Shore = {
      receiveSatellite: (message) => called.iridium?.receive(message),
      url: () => server.open(),
      token: newSecret(),
    };
    // A rehearsal talks only to the simulator, whatever addresses the campaign gives.
    const simulator =
      campaign.simulated && rehearse ? teardown.add(await rehearse(campaign, vehicle, shore)) : undefined;
    const links = simulator?.links ?? vehicle.links;
    if (links.length === 0)
      log.warn(
        `${vehicle.name} has no link, so it cannot be reached. Give it one, or rehearse with --simulate.`,
      );

    const channel = teardown.add(
      new VehicleChannel(campaign, { vehicle, state }, { now, store: (events) => outbox.add(events) }),
    );
    const { definitionSeq } = campaign;
    Object.assign(
      called,
      openLinks(channel, links, {
        fleet,
        definitionSeq,
        network: sockets,
        carrier: ({ provider }) => simulator?.carrier ?? carrierFor(provider, env),
      }),
    );
    for (const { body, time } of spooled) {
      if (body?.$case === 'stage') channel.dispatcher.recall(body.stage, time);
      if (body?.$case === 'message') called.iridium?.recall(body.message);
    }

    // The outbox reports its own failures, and keeps what it could not write.
    const dispatch = coalesce(() => channel.dispatcher.dispatch(now()).catch(() => undefined));
    const settle = (): Promise<void> => channel.flush().then(dispatch);
    teardown.add(
      switchboard.add({
        ...called,
        campaign: campaign.name,
        state,
        settle,
        rehearsalToken: simulator && shore.token,
      }),
    );
    this.dispatches.push(dispatch);
    teardown.every(BATCH_INTERVAL, () => {
      channel.tick();
      channel.flush().catch(() => undefined);
      void dispatch();
    });
    if (called.http ?? called.onboard ?? (simulator ? undefined : called.iridium)) await server.open();
  }
}
