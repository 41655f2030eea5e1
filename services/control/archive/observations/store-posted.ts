// Observations that are posted, all or none.
import { randomUUID } from 'node:crypto';
import { MAX_IMPORT_BATCH } from '#lib/api/import-view';
import { inBatches, newEvent } from '#lib/fleet/events';
import type { Observation } from '#proto/events';
import { packed, stageBatch } from '#services/control/archive/imports/batches';
import { moveBatch, RESERVED_FOR } from '#services/control/archive/imports/importer';
import { admit } from '#services/control/store/journal/ingest';
import type { Services } from '#services/control/web/http/api';

interface Stored {
  stored: number;
  /** Those that differ from what is stored under their ids. */
  reused: number;
}

export function storeFew(
  { journal }: Services,
  campaign: string,
  items: Observation[],
  actor: string,
): Promise<Stored> {
  return journal.writePlainly(campaign, async (ledger, tx) => {
    const events = inBatches(items).map((batch) => {
      const body = { $case: 'readings' as const, readings: { items: batch, replaces: [], source: '' } };
      return newEvent(
        { campaign, vehicle: '', actor },
        `rest/${randomUUID()}`,
        ledger.now,
        body,
        batch[0].time,
      );
    });
    const before = ledger.fleet.refusedReadings;
    return { stored: await admit(ledger, tx, events), reused: ledger.fleet.refusedReadings - before };
  });
}

/** As an import, which completes whatever happens, and holds the campaign's lock for only a batch at a time. */
export async function storeMany(
  services: Services,
  campaign: string,
  items: Observation[],
  actor: string,
): Promise<Stored> {
  const { database, journal } = services;
  const refused = (): Promise<number> => journal.read(campaign, (state) => state.refusedReadings);
  const [id, before] = [randomUUID(), await refused()];
  const batches = Array.from({ length: Math.ceil(items.length / MAX_IMPORT_BATCH) }, (_, number) => ({
    number,
    items: items.slice(number * MAX_IMPORT_BATCH, (number + 1) * MAX_IMPORT_BATCH),
  }));
  const own = { id, campaign, actor };
  await database.plainly(async (tx) => {
    await tx.$executeRaw`INSERT INTO imports (id, campaign, actor) VALUES (${id}, ${campaign}, ${actor})`;
    for (const batch of batches) await stageBatch(tx, own, batch.number, packed(batch.items));
    const until = new Date(Date.now() + RESERVED_FOR).toISOString();
    await tx.$executeRaw`UPDATE imports SET state = 'committed', touched_at = ${until}::timestamptz WHERE id = ${id}`;
  });
  for (const batch of batches)
    await journal.writePlainly(campaign, (ledger, tx) => moveBatch(ledger, tx, own, batch));
  const { stored } = await database.import.delete({ where: { id } });
  return { stored, reused: (await refused()) - before };
}
