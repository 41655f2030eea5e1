import { LatestReadings } from '#lib/data/quality/latest-readings';
import type { Event } from '#proto/events';
import { AlarmBook } from './alarms/alarm-book.js';
import type { FleetRecord } from './fleet-record.js';
import { JournalTrails } from './replay/journal-trails.js';

/** What control folds from a journal besides the fleet, because it would be slow to ask the tables for each time. */
export class CampaignRecord {
  readonly trails = new JournalTrails(0);
  readonly alarms = new AlarmBook();
  readonly latest = new LatestReadings();
  /** By platform, the latest reading that had the id of another. */
  readonly reusedIds = new Map<string, { id: string; time: number; isStored: boolean }>();
  /** How many such readings are only in the journal. */
  refusedReadings = 0;

  /** `fleet` has taken the event in. */
  apply(event: Event, fleet: FleetRecord): void {
    const { body, time } = event;
    if (body?.$case === 'definition') {
      this.trails.fleetSize = fleet.roster.length;
      this.latest.reserve(fleet.roster, time);
    }
    this.trails.apply(event, fleet.states.get(event.vehicle));
    this.alarms.apply(event);
    this.latest.apply(event);
    if (body?.$case !== 'reusedIds') return;
    const { items, areStored } = body.reusedIds;
    if (!areStored) this.refusedReadings += items.length;
    for (const { platform, id } of items) this.reusedIds.set(platform, { id, time, isStored: areStored });
  }
}
