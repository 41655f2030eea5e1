import { setTimeout as sleep } from 'node:timers/promises';
import { coalesce } from '#runtime/service/coalesce';
import { MAX_BATCH, RETRY_MILLISECONDS } from './bus.js';

/** Milliseconds. */
const LONGEST_REST = 150;

/** Hands whatever has arrived to `handle`, a batch at a time and in order, and tries a failed batch again. */
export class BatchQueue<Item> {
  private readonly items = new Map<string | number, Item>();
  private isClosed = false;

  constructor(private readonly handle: (items: Item[]) => Promise<void>) {}

  /** An item that is delivered again while it waits keeps its place. */
  add(key: string | number, item: Item): void {
    this.items.set(key, item);
    setImmediate(() => void this.drain());
  }

  get waiting(): Item[] {
    return [...this.items.values()];
  }

  /** Waits for the batch in hand. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.drain();
  }

  private readonly drain = coalesce(async () => {
    while (this.items.size > 0 && !this.isClosed) {
      const batch = [...this.items].slice(0, MAX_BATCH);
      try {
        const started = performance.now();
        await this.handle(batch.map(([, item]) => item));
        for (const [key] of batch) this.items.delete(key);
        // A batch costs much the same however small, so a steady trickle would otherwise take all of the time.
        if (this.items.size > 0 && this.items.size < MAX_BATCH / 2)
          await sleep(Math.min(LONGEST_REST, (performance.now() - started) / 2));
      } catch {
        await sleep(RETRY_MILLISECONDS);
      }
    }
  });
}
