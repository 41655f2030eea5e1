import { setTimeout as sleep } from 'node:timers/promises';
import { inBatches, newEvent } from '#lib/fleet/events';
import type { Ledger } from '#lib/fleet/ledger';
import { messageOf } from '#lib/core/input-error';
import { Trouble } from '#runtime/service/trouble';
import type { Database } from '#services/control/store/database/database';
import type { PlainTransaction } from '#services/control/store/database/plain';
import type { Services } from '#services/control/web/http/api';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import { admit } from '#services/control/store/journal/ingest';
import { lastOrdinalOf } from '../blocks/find-ids.js';
import { countFlagged } from '../observations/observation-query.js';
import { type Batch, nextBatch } from './batches.js';

/** In milliseconds. */
const LOOK_EVERY = 5000;
const ABANDONED_AFTER = 3_600_000;
/** One who moves an import itself dates it this far ahead. It is taken over then, in case they have failed. */
export const RESERVED_FOR = 10_000;

/** Batches of one import before another has its turn. */
const TURN = 20;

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
    const { database, log } = this.services;
    const trouble = new Trouble(log, 'Cannot finish an import');
    while (!this.isClosing) {
      this.pause = new AbortController();
      try {
        const reserved = { touchedAt: { gt: new Date(), lte: new Date(Date.now() + RESERVED_FOR) } };
        const waiting = await database.import.findMany({ where: { state: 'committed', NOT: reserved } });
        for (const each of waiting) await this.takeTurn(each);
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

  /** Each batch is read and decoded while the database works on the one before. */
  private async takeTurn(own: Import): Promise<void> {
    const { database, journal } = this.services;
    const after = (number: number): Promise<Batch | undefined> =>
      database.plainly((tx) => nextBatch(tx, own.id, number));
    let next = await after(-1);
    for (let count = 0; next && count < TURN && !this.isClosing; count++) {
      const batch = next;
      const moving = journal.writePlainly(own.campaign, (ledger, tx) => moveBatch(ledger, tx, own, batch));
      [next] = await Promise.all([after(batch.number), moving]);
    }
    if (!next) await finish(database, own);
  }
}

export async function moveBatch(
  ledger: Ledger<CampaignState>,
  tx: PlainTransaction,
  { id, campaign, actor }: Import,
  { number, items }: Batch,
): Promise<void> {
  // A replica may have moved it since it was read.
  const waiting = await tx.$queryRaw<unknown[]>`
    SELECT FROM import_batches WHERE import_id = ${id} AND number = ${number}::integer AND readings IS NOT NULL`;
  if (waiting.length === 0) return;
  const events = inBatches(items).map((part, k) => {
    const body = { $case: 'readings' as const, readings: { items: part, replaces: [], source: '' } };
    return newEvent(
      { campaign, vehicle: '', actor },
      `import/${id}/${number}/${k}`,
      ledger.now,
      body,
      part[0].time,
    );
  });
  const stored = await admit(ledger, tx, events);
  await tx.$executeRaw`
    WITH moved AS (
      UPDATE import_batches SET readings = NULL, after_ordinal = last - ${stored}::integer, last_ordinal = last
      FROM (${lastOrdinalOf(campaign)}) ordinals WHERE import_id = ${id} AND number = ${number}::integer
    )
    UPDATE imports SET stored = stored + ${stored}::integer, duplicates = duplicates + ${items.length - stored}::integer
    WHERE id = ${id}`;
}

/** Flags are counted last, since a batch can change those of the one before. It needs no lock on the campaign. */
async function finish(database: Database, { id, campaign }: Import): Promise<void> {
  const ranges = await database.$queryRaw<{ after: number; last: number }[]>`
    SELECT after_ordinal::float8 AS after, last_ordinal::float8 AS last FROM import_batches
    WHERE import_id = ${id} AND last_ordinal > after_ordinal ORDER BY last_ordinal`;
  const data = { state: 'done', ...(await countFlagged(database, campaign, ranges)) };
  await database.$transaction([
    database.import.updateMany({ where: { id, state: 'committed' }, data }),
    database.importBatch.deleteMany({ where: { importId: id } }),
  ]);
}
