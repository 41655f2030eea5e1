import { type Campaign, fieldFor } from '#lib/campaign/campaign';
import { Fleet } from '#lib/fleet/fleet';
import { intentionsOfOthers } from '#lib/fleet/outset';
import { messageOf } from '#lib/input-error';
import type { Event } from '#proto/events';
import type { ModelServiceClient } from '#proto/model';
import { now } from '#runtime/clock';
import { coalesce } from '#runtime/coalesce';
import type { Projection } from '#runtime/journal/campaign-follower';
import type { ServiceContext } from '#runtime/service-context';
import { Trouble } from '#runtime/trouble';
import { Pilot } from '#lib/fleet/pilot';
import { notingAnswers } from './noting-answers.js';
import { remoteField } from './remote-field.js';

/** Milliseconds that the next vehicle's turn waits for a proposal to show in the journal. */
const JOURNAL_WAIT = 500;

/** Runs a pilot for each vehicle of a campaign. A proposal that gets lost is simply made again. */
export class CampaignPlanner implements Projection {
  private readonly fleet: Fleet;
  private readonly round: () => Promise<void>;
  private awaited: { id: string; resolve: () => void } | undefined;
  private isClosed = false;

  constructor(campaign: Campaign, model: ModelServiceClient, { bus, log }: ServiceContext) {
    const fleet = (this.fleet = new Fleet(campaign));
    const crew = [...fleet.members].map(([name, member]) => {
      const { client, takeAnswerSeqs } = notingAnswers(model);
      const field = remoteField(
        client,
        campaign,
        fieldFor(campaign, member.vehicle.strategy),
        () => fleet.seq,
      );
      return {
        name,
        pilot: new Pilot(fleet, member, { now, field, takeAnswerSeqs }),
        trouble: new Trouble(log, `Cannot plan for ${name}, which will hold`),
      };
    });
    // In turn, so that each plans around what the others have just been given.
    this.round = coalesce(async () => {
      for (const { name, pilot, trouble } of crew) {
        try {
          const event = this.isClosed ? undefined : await pilot.decide(intentionsOfOthers(fleet, name));
          if (!event || this.isClosed) continue;
          await bus.submit(event);
          trouble.clear();
          if (crew.length > 1) await this.journalled(event);
        } catch (error) {
          if (!this.isClosed) trouble.report(messageOf(error));
        }
      }
    });
  }

  apply(event: Event): void {
    this.fleet.apply(event);
    if (event.id === this.awaited?.id) this.awaited.resolve();
  }

  caughtUp(): void {
    void this.round();
  }

  close(): void {
    this.isClosed = true;
  }

  private journalled({ id }: Event): Promise<void> {
    return new Promise((resolve) => {
      this.awaited = { id, resolve };
      setTimeout(resolve, JOURNAL_WAIT).unref();
    });
  }
}
