import { LRUCache } from 'lru-cache';
import type { StorageReport } from '#proto/journal';
import { isDiskFull } from '#runtime/service/unavailable';

/** Milliseconds after which a trouble that is no longer told of has ended, as when its gateway has gone. */
const MEMORY = 30_000;

/** The disks and spools that are filling, as the gateways and the database tell of them. */
export class StorageTroubles {
  private readonly byHolder = new LRUCache<string, string>({ max: 100, ttl: MEMORY });

  hear({ holder, trouble }: StorageReport): void {
    if (trouble) this.byHolder.set(holder, trouble);
    else this.byHolder.delete(holder);
  }

  /** Takes in why a write to the database failed. */
  noteFailure(error: unknown): void {
    if (isDiskFull(error)) this.byHolder.set('database', "The database's disk is full. Free some space.");
  }

  get all(): string[] {
    return [...new Set(this.byHolder.values())].sort();
  }
}
