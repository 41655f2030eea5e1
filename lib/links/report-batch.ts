import { fingerprint } from '#lib/bytes/fingerprint';
import { type EventBody, inBatches, newEvent } from '#lib/fleet/events';
import { type Event, type Fix, type Observation, Readings, type Status } from '#proto/events';

/** Gathers what a vehicle reports into events. Status and link state pass only when they change. */
export class ReportBatch {
  private readonly fixes: Fix[] = [];
  private readonly readings: Observation[] = [];
  private readonly changes: { body: EventBody; time: number | undefined }[] = [];
  private readonly status = new Map<string, unknown>();
  private readonly links = new Map<string, string>();

  constructor(private readonly source: Pick<Event, 'campaign' | 'vehicle' | 'actor'>) {}

  addFix(fix: Fix): void {
    this.fixes.push(fix);
  }

  addReading(observation: Observation): void {
    this.readings.push(observation);
  }

  addStatus(time: number, status: Status): void {
    const parts = Object.entries<unknown>({ ...status }).filter(([, value]) => value !== undefined);
    if (parts.every(([key, value]) => this.status.get(key) === value)) return;
    for (const [key, value] of parts) this.status.set(key, value);
    this.add({ $case: 'status', status }, time);
  }

  addLink(link: string, up: boolean, reason: string, time: number): void {
    if (this.links.get(link) === reason) return;
    this.links.set(link, reason);
    this.add({ $case: 'link', link: { link, up, reason } }, time);
  }

  add(body: EventBody, time?: number): void {
    this.changes.push({ body, time });
  }

  /** Data comes before changes, so that whoever sees a command done also has what was measured on the way. */
  take(now: number): Event[] {
    const bodies = [
      ...inBatches(this.fixes.splice(0)).map((fixes) => ({
        body: { $case: 'track' as const, track: { fixes } },
        time: fixes[0].time,
      })),
      ...inBatches(this.readings.splice(0)).map((items) => ({
        body: { $case: 'readings' as const, readings: Readings.create({ items }) },
        time: items[0].time,
      })),
      ...this.changes.splice(0),
    ];
    return bodies.map(({ body, time = now }) => {
      const id = `${body.$case}/${fingerprint(JSON.stringify([this.source.vehicle, time, body]))}`;
      return newEvent(this.source, id, now, body, time);
    });
  }
}
