import type { Readings } from '#proto/events';
import { DIGEST, ONBOARD } from './commanding/commands.js';

/** Which of a vehicle's digest readings still stand in for its full data. The agent uploads that in time order. */
export class Digests {
  private readonly standing = new Map<string, number>();
  private fullUntil = -Infinity;

  /** An event of full data is dated by its last reading. */
  apply({ source, items, replaces }: Readings, eventTime: number): void {
    if (source === DIGEST) for (const { id, time } of items) this.standing.set(id, time);
    if (source === ONBOARD) this.fullUntil = Math.max(this.fullUntil, eventTime);
    for (const id of replaces) this.standing.delete(id);
  }

  /** A digest can arrive after the data that it summarises. */
  isOvertaken({ source }: Readings, time: number): boolean {
    return source === DIGEST && time <= this.fullUntil;
  }

  replacedBy({ source, items }: Readings): string[] {
    const until = source === ONBOARD ? Math.max(...items.map(({ time }) => time)) : -Infinity;
    return [...this.standing].flatMap(([id, time]) => (time <= until ? [id] : []));
  }
}
