import { entryOf } from '#lib/core/maps';
import { AlarmBook } from '#lib/fleet/alarms/alarm-book';
import { Fleet } from '#lib/fleet/fleet';
import { LatestReadings } from '#lib/data/quality/latest-readings';
import { JournalTrails } from '#lib/fleet/replay/journal-trails';
import { VehicleState } from '#lib/fleet/vehicle-state';
import type { Event } from '#proto/events';
import type { DefinedCampaign } from '#runtime/journal/open-definition';

/** A campaign at the journal's end: its vehicles, and what would be slow to ask the tables for each time. */
export class CampaignState extends Fleet<DefinedCampaign> {
  readonly trails = new JournalTrails(this.members.size);
  readonly alarms = new AlarmBook();
  readonly latest = new LatestReadings(this.members.keys());
  /** By platform, the latest reading that had the id of another. */
  readonly reusedIds = new Map<string, { id: string; time: number; isStored: boolean }>();
  /** How many such readings are only in the journal. */
  refusedReadings = 0;
  /** Vehicles that have left the campaign. Their history stays readable. */
  readonly former = new Map<string, VehicleState>();
  /** It has taken in newer settings than it was built with, and must be built again. */
  isRedefined = false;

  /** Of present and former vehicles. */
  get histories(): VehicleState[] {
    return [...Array.from(this.members.values(), ({ state }) => state), ...this.former.values()];
  }

  override apply(event: Event): void {
    super.apply(event);
    const { vehicle } = event;
    if (vehicle && !this.members.has(vehicle))
      entryOf(this.former, vehicle, () => new VehicleState(vehicle, 'manual')).apply(event);
    this.trails.apply(event, this.members.get(event.vehicle)?.state);
    this.alarms.apply(event);
    this.latest.apply(event);
    if (event.body?.$case === 'reusedIds') {
      const { items, areStored } = event.body.reusedIds;
      if (!areStored) this.refusedReadings += items.length;
      for (const { platform, id } of items)
        this.reusedIds.set(platform, { id, time: event.time, isStored: areStored });
    }
    this.isRedefined ||= event.body?.$case === 'definition' && event.seq > this.campaign.definitionSeq;
  }
}
