import { newEvent } from '#lib/fleet/events';
import type { Fleet } from '#lib/fleet/fleet';
import { progressOf } from '#lib/fleet/progress/goal';
import { fleetDistance, milestonesOf } from '#lib/fleet/progress/milestones';
import type { Event } from '#proto/events';
import type { ModelServiceClient } from '#proto/model';
import { now } from '#runtime/service/clock';

/** Progress is measured when the readings have grown by this share, or at all after so many seconds. */
const DUE = { growth: 0.03, seconds: 300 };
/** Planning waits for the same model, so after each look it rests this many times as long, and at least these seconds. */
const REST = { times: 20, least: 1 };

/** Measures each field's progress as its readings come. */
export class ProgressKeeper {
  private hasNews = true;
  private restUntil = 0;
  private readonly measuredAt = new Map<string, number>();

  constructor(private readonly model: ModelServiceClient) {}

  apply({ body }: Event): void {
    this.hasNews ||= body?.$case === 'readings' || body?.$case === 'definition';
  }

  /** The events that are due. */
  async measure(fleet: Fleet): Promise<Event[]> {
    const began = now();
    if (!this.hasNews || began < this.restUntil || fleet.isFinished) return [];
    const { campaign, seq } = fleet;
    const events: Event[] = [];
    this.hasNews = false;
    try {
      for (const { name } of campaign.fields) {
        const field = { campaign: campaign.name, field: name, minSeq: seq };
        const last = progressOf(fleet, name);
        const { passes } = await this.model.getExtent({ field });
        const growth = began - (this.measuredAt.get(name) ?? 0) > DUE.seconds ? 0 : DUE.growth;
        if (last ? Math.abs(passes - last.passes) <= growth * last.passes : passes === 0) continue;
        const milestones = milestonesOf(fleet, name).map(({ distance, readings }) => ({
          distance,
          readings: readings.map((place) => campaign.frame.toGeoPosition(place)),
        }));
        const { progress } = await this.model.assess({
          field,
          distance: fleetDistance(fleet),
          milestones,
          last,
        });
        if (!progress) continue;
        const source = { campaign: campaign.name, vehicle: '', actor: 'planner' };
        events.push(newEvent(source, `progress/${name}/${seq}`, now(), { $case: 'progress', progress }));
        this.measuredAt.set(name, began);
      }
      return events;
    } catch (error) {
      this.hasNews = true;
      throw error;
    } finally {
      this.restUntil = now() + Math.max(REST.least, REST.times * Math.min(now() - began, REST.least * 3));
    }
  }
}
