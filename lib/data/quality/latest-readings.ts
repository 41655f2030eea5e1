import type { Event, Observation } from '#proto/events';

/** A platform's readings are cut back to the first number when they reach the second. */
const [KEPT, MOST] = [80, 128];
const MAX_PLATFORMS = 500;

interface Tail {
  /** By time: every stored reading later than `since`. */
  readings: Observation[];
  since: number;
}

/** Each platform's latest readings with their present flags, folded from a journal. */
export class LatestReadings {
  private readonly tails = new Map<string, Tail>();
  /** Some platform's readings have found no room. */
  private isFull = false;

  /** There is always room for these, from `now` on. */
  reserve(platforms: Iterable<string>, now: number): void {
    for (const platform of platforms)
      if (!this.tails.has(platform))
        this.tails.set(platform, { readings: [], since: this.isFull ? now : -Infinity });
  }

  apply({ body }: Event): void {
    if (body?.$case === 'revisions')
      for (const { reading } of body.revisions.changes) if (reading) this.revise(reading);
    if (body?.$case !== 'readings') return;
    const { items, replaces } = body.readings;
    if (replaces.length > 0) this.withdraw(new Set(replaces));
    for (const item of items) this.add(item);
  }

  /** At most `count`, oldest first. */
  of(platform: string, count: number): Observation[] {
    return this.tails.get(platform)?.readings.slice(-count) ?? [];
  }

  /** Those from `time` on, and the `count` before it that are within `reach` seconds. Undefined unless all are here. */
  around(platform: string, time: number, reach: number, count: number): Observation[] | undefined {
    const tail = this.tails.get(platform);
    if (!tail) return this.isFull ? undefined : [];
    const start = tail.readings.findLastIndex((reading) => reading.time < time) + 1 - count;
    if (start < 0 && tail.since >= time - reach) return undefined;
    return tail.readings.slice(Math.max(0, start)).filter((reading) => reading.time >= time - reach);
  }

  private add(reading: Observation): void {
    const tail = this.tails.get(reading.platform) ?? this.open(reading.platform);
    if (!tail || reading.time <= tail.since) return;
    const { readings } = tail;
    let place = readings.length;
    while (place > 0 && readings[place - 1].time > reading.time) place--;
    if (place === readings.length) readings.push(reading);
    else readings.splice(place, 0, reading);
    if (readings.length < MOST) return;
    tail.since = readings[MOST - KEPT - 1].time;
    tail.readings = readings.filter(({ time }) => time > tail.since);
  }

  private open(platform: string): Tail | undefined {
    this.isFull ||= this.tails.size >= MAX_PLATFORMS;
    if (!this.isFull) this.tails.set(platform, { readings: [], since: -Infinity });
    return this.tails.get(platform);
  }

  private revise(reading: Observation): void {
    const readings = this.tails.get(reading.platform)?.readings ?? [];
    const place = readings.findLastIndex(({ id }) => id === reading.id);
    if (place >= 0) readings[place] = reading;
  }

  private withdraw(ids: ReadonlySet<string>): void {
    for (const tail of this.tails.values()) tail.readings = tail.readings.filter(({ id }) => !ids.has(id));
  }
}
