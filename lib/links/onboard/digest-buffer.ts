import { quantitiesWith } from '#lib/data/quantities';
import {
  type Coded,
  digestCapacity,
  type DigestReading,
  encodeDigest,
  QUANTITIES_PER_DIGEST,
} from '#lib/protocols/iridium/digest';

const MAX_KEPT = 2000;
/** Seconds. A digest's times are a 16-bit span. */
const MAX_SPAN = 65_000;

/** The readings that have not gone ashore, thinned evenly so that memory stays bounded. */
export class DigestBuffer {
  private readings: DigestReading[] = [];
  /** Seconds between the readings that are kept, per set of quantities. */
  private gap = 0;
  private readonly keptAt = new Map<string, number>();

  constructor(private readonly fields: readonly string[]) {}

  add(reading: DigestReading): void {
    const kind = Object.keys(reading.values).join();
    if (Math.abs(reading.time - (this.keptAt.get(kind) ?? -Infinity)) < this.gap) return;
    this.keptAt.set(kind, reading.time);
    if (this.readings.push(reading) <= MAX_KEPT) return;
    const all = this.readings.splice(0);
    this.gap = Math.max(2 * this.gap, 0.25);
    this.keptAt.clear();
    for (const kept of all) this.add(kept);
  }

  dropUntil(time: number): void {
    this.readings = this.readings.filter((reading) => reading.time > time);
    if (this.readings.length === 0) this.gap = 0;
  }

  /**
   * The campaign's quantities in as few digests as will do, each of readings spread evenly over the time. Like
   * all that a vehicle sends they are dated by its clock, whose `offset` is therefore taken off.
   */
  digests(offset = 0): Uint8Array[] {
    const newest = Math.max(...this.readings.map(({ time }) => time));
    const having = (group: readonly Coded[]): DigestReading[] =>
      this.readings.filter(
        ({ time, values }) =>
          time > newest - MAX_SPAN && time >= offset && group.every(({ name }) => name in values),
      );
    const groups: Coded[][] = [];
    for (const quantity of quantitiesWith('digest').filter(
      (known) => this.fields.includes(known.name) && having([known]).length > 0,
    )) {
      // Quantities share a digest only if they are mostly read together.
      const isTogether = (group: Coded[]): boolean =>
        2 * having([...group, quantity]).length > Math.max(having(group).length, having([quantity]).length);
      const group = groups.find(
        (candidate) => candidate.length < QUANTITIES_PER_DIGEST && isTogether(candidate),
      );
      if (group) group.push(quantity);
      else groups.push([quantity]);
    }
    return groups.map((group) => {
      const all = having(group);
      const count = Math.min(all.length, digestCapacity(group.length));
      return encodeDigest(
        Array.from({ length: count }, (_, k) => all[Math.floor(((k + 0.5) * all.length) / count)]).map(
          (reading) => ({ ...reading, time: reading.time - offset }),
        ),
        group,
      );
    });
  }
}
