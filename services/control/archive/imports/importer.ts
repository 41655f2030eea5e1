import { setTimeout as sleep } from 'node:timers/promises';
import { inBatches, newEvent } from '#lib/fleet/events';
import type { Ledger } from '#lib/fleet/ledger';
import { messageOf } from '#lib/core/input-error';
import { FLAG } from '#lib/data/quality/usable-values';
import { Readings } from '#proto/events';
import { Trouble } from '#runtime/service/trouble';
import type { Transaction } from '#services/control/store/database/database';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import type { Services } from '#services/control/web/http/api';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import { admit } from '#services/control/store/journal/ingest';
import { lastOrdinal } from '../observations/observation-store.js';

/** In milliseconds. */
const LOOK_EVERY = 5000;
const ABANDONED_AFTER = 3_600_000;

interface Import {
  id: string;
  campaign: string;
  actor: string;
}

/**
 * Moves committed imports into their journals, and resumes after a restart. It takes a batch per transaction,
 * since one for a million rows would keep an abort waiting behind the campaign's lock.
 */
export class Importer {
  private pause = new AbortController();
  private isClosing = false;
  private readonly running: Promise<void>;

  constructor(private readonly services: Pick<Services, 'database' | 'journal' | 'log'>) {
    this.running = this.run();
  }

  wake(): void {
    this.pause.abort();
  }

  close(): Promise<void> {
    this.isClosing = true;
    this.wake();
    return this.running;
  }

  private async run(): Promise<void> {
    const { database, journal, log } = this.services;
    const trouble = new Trouble(log, 'Cannot finish an import');
    while (!this.isClosing) {
      this.pause = new AbortController();
      try {
        const waiting = await database.import.findMany({ where: { state: 'committed' } });
        for (const each of waiting)
          await journal.write(each.campaign, (ledger, tx) => advance(ledger, tx, each));
        trouble.clear();
        if (waiting.length > 0) continue;
        await database.import.deleteMany({
          where: { state: 'open', touchedAt: { lt: new Date(Date.now() - ABANDONED_AFTER) } },
        });
      } catch (error) {
        trouble.report(messageOf(error));
      }
      await sleep(LOOK_EVERY, undefined, { signal: this.pause.signal }).catch(() => undefined);
    }
  }
}

async function advance(
  ledger: Ledger<CampaignState>,
  tx: Transaction,
  { id, campaign, actor }: Import,
): Promise<void> {
  const batch = await tx.importBatch.findFirst({
    where: { importId: id, readings: { not: null } },
    orderBy: { number: 'asc' },
  });
  if (!batch?.readings) return finish(tx, id, campaign);
  const { number } = batch;
  const { items } = Readings.decode(batch.readings);
  const events = inBatches(items).map((part, k) => {
    const body = { $case: 'readings' as const, readings: Readings.create({ items: part }) };
    return newEvent(
      { campaign, vehicle: '', actor },
      `import/${id}/${number}/${k}`,
      ledger.now,
      body,
      part[0].time,
    );
  });
  const afterOrdinal = await lastOrdinal(tx, campaign);
  const stored = await admit(ledger, tx, events);
  await tx.importBatch.update({
    where: { importId_number: { importId: id, number } },
    data: { readings: null, afterOrdinal, lastOrdinal: await lastOrdinal(tx, campaign) },
    select: { number: true },
  });
  await tx.import.update({
    where: { id },
    data: { stored: { increment: stored }, duplicates: { increment: items.length - stored } },
  });
}

/** Flags are counted last, since a batch can change those of the one before. */
async function finish(tx: Transaction, id: string, campaign: string): Promise<void> {
  const [suspect, failed] = [FLAG.suspect, FLAG.fail].map((flag) => JSON.stringify([{ flag }]));
  const [counts] = await tx.$queryRaw<{ flagged: number; failed: number }[]>`
    SELECT coalesce(sum(flagged), 0)::int AS flagged, coalesce(sum(failed), 0)::int AS failed
    FROM import_batches, LATERAL (
      SELECT count(*) FILTER (WHERE findings @> ${suspect}::jsonb OR findings @> ${failed}::jsonb) AS flagged,
        count(*) FILTER (WHERE findings @> ${failed}::jsonb) AS failed
      FROM observations
      WHERE ${ofCampaign(campaign)} AND ordinal > after_ordinal AND ordinal <= last_ordinal AND findings <> '[]'
    ) counted
    WHERE import_id = ${id}`;
  const data = { state: 'done', failed: counts.failed, suspect: counts.flagged - counts.failed };
  await tx.import.updateMany({ where: { id, state: 'committed' }, data });
  await tx.importBatch.deleteMany({ where: { importId: id } });
}
