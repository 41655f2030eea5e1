import { type Campaign, fieldFor } from '#lib/campaign/campaign';
import { Fleet, intentionsOfOthers } from '#lib/fleet/fleet';
import { messageOf } from '#lib/input-error';
import type { Event } from '#proto/events';
import type { ModelServiceClient } from '#proto/model';
import { now } from '#runtime/clock';
import { coalesce } from '#runtime/coalesce';
import type { Projection } from '#runtime/journal/campaign-follower';
import type { ServiceContext } from '#runtime/service-context';
import { Trouble } from '#runtime/trouble';
import { Pilot } from '#lib/fleet/pilot';
import { remoteField } from './remote-field.js';

/** Runs a pilot for each vehicle of a campaign. A proposal that gets lost is simply made again. */
export class CampaignPlanner implements Projection {
  private readonly fleet: Fleet;
  private readonly rounds: (() => Promise<void>)[];
  private isClosed = false;

  constructor(campaign: Campaign, model: ModelServiceClient, { bus, log }: ServiceContext) {
    this.fleet = new Fleet(campaign);
    this.rounds = [...this.fleet.members.values()].map((member) => {
      const field = remoteField(
        model,
        campaign,
        fieldFor(campaign, member.vehicle.strategy),
        () => this.fleet.seq,
      );
      const pilot = new Pilot(this.fleet, member, field);
      const trouble = new Trouble(log, `Cannot plan for ${member.vehicle.name}`);
      return coalesce(async () => {
        try {
          const event = this.isClosed
            ? undefined
            : await pilot.decide(now(), intentionsOfOthers(this.fleet, member.vehicle.name));
          if (!event || this.isClosed) return;
          await bus.submit(event);
          trouble.clear();
        } catch (error) {
          if (!this.isClosed) trouble.report(messageOf(error));
        }
      });
    });
  }

  apply(event: Event): void {
    this.fleet.apply(event);
  }

  caughtUp(): void {
    for (const round of this.rounds) void round();
  }

  close(): void {
    this.isClosed = true;
  }
}
