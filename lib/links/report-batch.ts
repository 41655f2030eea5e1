import { concatBytes } from '#lib/core/bytes/byte-writer';
import { fingerprint } from '#lib/core/bytes/fingerprint';
import { type EventBody, inBatches, newEvent } from '#lib/fleet/events';
import { entryOf } from '#lib/core/maps';
import {
  type Event,
  type Fix,
  type LinkChange,
  LinkMessage,
  type Observation,
  type Status,
} from '#proto/events';
import { Interval } from './interval.js';

/** Of a stream of junk this much is kept each minute, which is plenty to tell what it is. */
const JUNK_KEPT = 65_536;
/** Seconds. */
const CONTACT_EVERY = 2;

interface Draft {
  body: EventBody;
  time: number;
  /** Default: derived from the content. */
  id?: string;
  actor?: string;
}

/** Gathers what a vehicle reports into events. Status and link state pass only when they change. */
export class ReportBatch {
  private readonly fixes: Fix[] = [];
  private readonly readings: Observation[] = [];
  private readonly drafts: Draft[] = [];
  private readonly status = new Map<string, { value: unknown; time: number }>();
  private readonly links = new Map<string, string>();
  private readonly junk = new Map<string, { link: string; reason: string; parts: Uint8Array[] }>();
  private readonly junkMinute = new Interval(60);
  private junkRoom = 0;
  private contactAt = -Infinity;

  constructor(private readonly source: Pick<Event, 'campaign' | 'vehicle' | 'actor'>) {}

  get isEmpty(): boolean {
    return this.fixes.length + this.readings.length + this.drafts.length + this.junk.size === 0;
  }

  addFix(fix: Fix): void {
    this.fixes.push(fix);
  }

  addReading(observation: Observation): void {
    this.readings.push(observation);
  }

  addStatus(time: number, status: Status): void {
    const news = Object.entries<unknown>({ ...status }).filter(
      ([key, value]) => value !== undefined && time >= (this.status.get(key)?.time ?? 0),
    );
    const hasChanged = news.some(([key, value]) => this.status.get(key)?.value !== value);
    for (const [key, value] of news) this.status.set(key, { value, time });
    if (hasChanged) this.add({ $case: 'status', status: Object.fromEntries(news) }, time);
  }

  modeAfter(time: number): string | undefined {
    const mode = this.status.get('mode');
    return mode && mode.time >= time ? String(mode.value) : undefined;
  }

  addLink(change: LinkChange, time: number): void {
    const { link, reason, up } = change;
    // Any report is contact, even one with nothing new in it.
    if (up && time - this.contactAt >= CONTACT_EVERY) {
      if (this.fixes.length + this.readings.length === 0) this.add({ $case: 'status', status: {} }, time);
      this.contactAt = time;
    }
    if (this.links.get(link) === reason) return;
    this.links.set(link, reason);
    this.add({ $case: 'link', link: change }, time);
  }

  addUndecoded(link: string, bytes: Uint8Array, reason: string, now: number): void {
    if (this.junkMinute.isDue(now)) this.junkRoom = JUNK_KEPT;
    if (this.junkRoom <= 0) return;
    const junk = entryOf(this.junk, link + reason, () => ({ link, reason, parts: [] }));
    junk.parts.push(bytes.slice(0, this.junkRoom));

    // Each piece also costs an event, so a trickle of single bytes is charged for that.
    this.junkRoom -= Math.max(bytes.length, junk.parts.length === 1 ? 1024 : 0);
  }

  add(body: EventBody, time: number, id?: string, actor?: string): void {
    this.drafts.push({ body, time, id, actor });
  }

  /** Data comes before changes, so that whoever sees a command done also has what was measured on the way. */
  take(now: number): Event[] {
    const drafts: Draft[] = [];
    if (this.fixes.length + this.readings.length > 0) this.contactAt = now;
    for (const fixes of inBatches(this.fixes.splice(0)))
      drafts.push({ body: { $case: 'track', track: { fixes } }, time: fixes[0].time });
    for (const items of inBatches(this.readings.splice(0))) {
      drafts.push({
        body: { $case: 'readings', readings: { items, replaces: [], source: '' } },
        time: items[0].time,
      });
    }
    for (const { link, reason, parts } of this.junk.values()) {
      const message = LinkMessage.create({
        link,
        payload: concatBytes(parts),
        summary: reason,
        undecoded: true,
      });
      drafts.push({ body: { $case: 'message', message }, time: now });
    }
    this.junk.clear();
    return drafts.concat(this.drafts.splice(0)).map((draft) => this.toEvent(draft, now));
  }

  toEvent({ body, time, id, actor = this.source.actor }: Draft, now: number): Event {
    const name = `${this.source.vehicle}/${id ?? `${body.$case}/${fingerprint(JSON.stringify([time, body]))}`}`;
    return newEvent({ ...this.source, actor }, `link/${name}`, now, body, time);
  }
}
