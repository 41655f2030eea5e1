import { LRUCache } from 'lru-cache';
import type { Condition } from '#lib/fleet/alarms/alarm';
import { StorageReport } from '#proto/journal';
import { isDiskFull } from '#runtime/service/unavailable';

/** Milliseconds after which a trouble that is no longer told of has ended, as when its gateway has gone. */
const MEMORY = 30_000;

export const TROUBLE_KINDS = ['storage', 'ais', 'satellite'] as const;

/** What the gateways and the database say is wrong, and that no journal shows: a disk that fills, a feed that fails. */
export class Troubles {
  private readonly byHolder = new LRUCache<string, StorageReport>({ max: 1000, ttl: MEMORY });

  hear(report: StorageReport): void {
    if (report.trouble) this.byHolder.set(report.holder, report);
    else this.byHolder.delete(report.holder);
  }

  /** Takes in why a write to the database failed. */
  noteFailure(error: unknown): void {
    const trouble = "The database's disk is full. Free some space.";
    if (isDiskFull(error)) this.hear(StorageReport.create({ holder: 'database', trouble }));
  }

  /** Those of one kind that bear on a campaign, or with none named on all, in one text. */
  describe(kind: (typeof TROUBLE_KINDS)[number], campaign = ''): string {
    const troubles = [...this.byHolder.values()]
      .filter((report) => (report.kind || 'storage') === kind && ['', campaign].includes(report.campaign))
      .map(({ trouble }) => trouble);
    return [...new Set(troubles)].sort().join(' ');
  }

  conditions(campaign: string): Condition[] {
    return TROUBLE_KINDS.map((kind) => ({
      kind,
      subject: kind,
      message: this.describe(kind, campaign),
    })).filter(({ message }) => message);
  }
}
