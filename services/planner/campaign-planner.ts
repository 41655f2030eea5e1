import { viewFor } from '#lib/campaign/steered-fields';
import { Fleet } from '#lib/fleet/fleet';
import { intentionsOfOthers } from '#lib/fleet/steering/outset';
import { messageOf } from '#lib/core/input-error';
import type { Event } from '#proto/events';
import type { JournalServiceClient } from '#proto/journal';
import type { ModelServiceClient } from '#proto/model';
import { now } from '#runtime/service/clock';
import { coalesce } from '#runtime/service/coalesce';
import type { Projection } from '#runtime/journal/campaign-follower';
import type { Leases } from '#runtime/journal/leases/leases';
import type { Lease } from '#runtime/journal/leases/tenure';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import { resumeFleet } from '#runtime/journal/snapshots/resume-fleet';
import type { Log } from '#runtime/service/log';
import { traceCommand } from '#runtime/service/narrate';
import type { Closable } from '#runtime/service/teardown';
import { Trouble } from '#runtime/service/trouble';
import { Pilot } from '#lib/fleet/steering/pilot';
import { notingAnswers } from './noting-answers.js';
import { ProgressKeeper } from './progress-keeper.js';
import { remoteField } from './remote-field.js';

/** Milliseconds that the next vehicle's turn waits for a proposal to show in the journal. */
const JOURNAL_WAIT = 500;
/** Seconds in which a model that does not answer may only be starting. */
const MODEL_WAIT = 30;

/** What the campaigns of one planner share. */
export interface Planner {
  model: ModelServiceClient;
  control: JournalServiceClient;
  leases: Leases;
  log: Log;
}

/** Runs a pilot for each vehicle of a campaign. A proposal that gets lost is simply made again. */
export class CampaignPlanner implements Projection {
  private fleet: Fleet<DefinedCampaign>;
  private readonly tenure: Closable;
  /** Set while this replica is the one that steers. The others follow the journal, ready to take over. */
  private lease: Lease | undefined;
  /** Made for one lease and one campaign's settings. */
  private round: (() => Promise<void>) | undefined;
  private readonly keeper: ProgressKeeper;
  private awaited: { id: string; resolve: () => void } | undefined;

  constructor(
    campaign: DefinedCampaign,
    private readonly planner: Planner,
  ) {
    this.fleet = new Fleet(campaign);
    this.keeper = new ProgressKeeper(planner.model);
    this.tenure = planner.leases.want(campaign.name, true, (lease) => {
      this.lease = lease;
      return { close: () => void (this.lease = this.round = undefined) };
    });
  }

  async resume(): Promise<number> {
    this.fleet = await resumeFleet(this.planner.control, this.fleet.campaign);
    return this.fleet.seq;
  }

  redefine(campaign: DefinedCampaign): void {
    this.fleet.redefine(campaign);
    this.round = undefined;
  }

  apply(event: Event): void {
    this.fleet.apply(event);
    this.keeper.apply(event);
    if (event.id === this.awaited?.id) this.awaited.resolve();
  }

  caughtUp(): void {
    if (this.lease) void (this.round ??= this.steer(this.lease))();
  }

  close(): Promise<void> | void {
    return this.tenure.close();
  }

  private steer(lease: Lease): () => Promise<void> {
    const { fleet } = this;
    const { campaign } = fleet;
    const { model, control, log } = this.planner;
    const crew = [...fleet.members].map(([name, member]) => {
      const { client, takeAnswerSeqs } = notingAnswers(model);
      const field = viewFor(campaign, member.vehicle.strategy, (each) =>
        remoteField(client, campaign, each, () => fleet.seq),
      );
      return {
        name,
        state: member.state,
        pilot: new Pilot(fleet, member, { now, field, takeAnswerSeqs }),
        trouble: new Trouble(log, `Cannot plan for ${name}, which will hold`),
      };
    });
    // A plan that was begun under earlier settings is dropped.
    const mayAct = (): boolean => lease.isUncontested() && fleet.campaign === campaign;
    const began = now();
    const measuring = new Trouble(log, `Cannot measure the progress of ${campaign.name}`);
    const measure = coalesce(async () => {
      try {
        const events = mayAct() ? await this.keeper.measure(fleet) : [];
        if (events.length === 0 || !mayAct()) return;
        await control.submit({ events: events.map((event) => ({ ...event, lease: lease.epoch })) });
        measuring.clear();
      } catch (error) {
        if (lease.isCurrent() && mayAct() && now() > began + MODEL_WAIT) measuring.report(messageOf(error));
      }
    });
    // In turn, so that each plans around what the others have just been given.
    return coalesce(async () => {
      for (const { name, state, pilot, trouble } of crew) {
        if (state.control === 'manual') continue;
        try {
          const event = mayAct() ? await pilot.decide(intentionsOfOthers(fleet, name)) : undefined;
          if (!event || !mayAct()) continue;
          traceCommand(log, event);
          // Not by the bus, where it could wait behind a backlog of readings.
          const journalled = crew.length > 1 && this.journalled(event);
          await control.submit({ events: [{ ...event, lease: lease.epoch }] });
          trouble.clear();
          await journalled;
        } catch (error) {
          if (lease.isCurrent() && mayAct()) trouble.report(messageOf(error));
        }
      }
      // After the vehicles, none of which should wait for it.
      void measure();
    });
  }

  private journalled({ id }: Event): Promise<void> {
    return new Promise((resolve) => {
      this.awaited = { id, resolve };
      setTimeout(resolve, JOURNAL_WAIT).unref();
    });
  }
}
