import { LRUCache } from 'lru-cache';
import type { Event } from '#proto/events';
import type { EncodedAnnouncement } from '#proto/journal';
import { decodeEvent } from './decode-event.js';

const KEPT = { events: 2000, bytes: 4_000_000 };

/** The latest announced events. Replicas announce out of order, and a reader may be busy when they do. */
export class AnnouncedEvents {
  private readonly events = new LRUCache<string, Uint8Array>({
    max: KEPT.events,
    maxSize: KEPT.bytes,
    sizeCalculation: (bytes) => bytes.length,
  });

  hear({ campaign, incarnation = 0, head, events }: Omit<EncodedAnnouncement, 'settled'>): void {
    const first = head - events.length + 1;
    events.forEach((bytes, k) => this.events.set(`${campaign}/${incarnation}/${first + k}`, bytes));
  }

  /** Those after a position, up to the first that is missing. */
  *after(campaign: string, seq: number, incarnation: number): Generator<Event> {
    for (let next = seq + 1; ; next++) {
      const bytes = this.events.peek(`${campaign}/${incarnation}/${next}`);
      if (!bytes) return;
      yield decodeEvent(bytes);
    }
  }
}
