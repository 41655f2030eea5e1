import { CampaignRecord } from '#lib/fleet/campaign-record';
import { Fleet } from '#lib/fleet/fleet';
import { FleetRecord } from '#lib/fleet/fleet-record';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { Event } from '#proto/events';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Records } from '#runtime/journal/snapshots/records';

/** The frequent kinds of event that no map depends on. */
const UNMAPPED = new Set(['track', 'status', 'link', 'message', 'command', 'stage', 'traffic', 'progress']);

/** A campaign at the journal's end. All that it folds is in its two records, and so in a snapshot. */
export class CampaignState extends Fleet<DefinedCampaign> {
  /** No event after this position has changed a map. */
  mapSeq: number;
  private readonly rest: CampaignRecord;

  constructor(
    campaign: DefinedCampaign,
    /** Tells it from a deleted campaign that had its name. */
    readonly incarnation = 0,
    { fleet, rest }: Records = { fleet: new FleetRecord(), rest: new CampaignRecord() },
  ) {
    super(campaign, false, fleet);
    this.rest = rest;
    this.mapSeq = fleet.seq;
  }

  get trails(): CampaignRecord['trails'] {
    return this.rest.trails;
  }

  get alarms(): CampaignRecord['alarms'] {
    return this.rest.alarms;
  }

  get latest(): CampaignRecord['latest'] {
    return this.rest.latest;
  }

  get reusedIds(): CampaignRecord['reusedIds'] {
    return this.rest.reusedIds;
  }

  get refusedReadings(): number {
    return this.rest.refusedReadings;
  }

  /** Of present and former vehicles. */
  get histories(): VehicleState[] {
    return [...this.record.states.values()];
  }

  /** It is finished and holds no vehicle, so no service need follow it. */
  get isResting(): boolean {
    return this.isFinished && ![...this.members.values()].some(({ state }) => state.isHeld);
  }

  override apply(event: Event): void {
    super.apply(event);
    this.rest.apply(event, this.record);
    if (!UNMAPPED.has(event.body?.$case ?? '')) this.mapSeq = event.seq;
  }
}
