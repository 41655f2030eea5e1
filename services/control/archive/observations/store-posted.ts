// Observations that are posted, all or none.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_IMPORT_BATCH } from '#lib/api/import-view';
import { inBatches, newEvent } from '#lib/fleet/events';
import type { Observation } from '#proto/events';
import { packed, stageBatch } from '#services/control/archive/imports/batches';
import { Importer } from '#services/control/archive/imports/importer';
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
  await database.import.create({ data: { id, campaign, actor } });
  await database.plainly(async (tx) => {
    for (let number = 0; number * MAX_IMPORT_BATCH < items.length; number++) {
      const part = items.slice(number * MAX_IMPORT_BATCH, (number + 1) * MAX_IMPORT_BATCH);
      await stageBatch(tx, { id, campaign }, number, packed(part));
    }
  });
  let progress = await database.import.update({ where: { id }, data: { state: 'committed' } });
  const importer = new Importer(services);
  try {
    while (progress.state !== 'done')
      progress = await sleep(10).then(() => database.import.findUniqueOrThrow({ where: { id } }));
  } finally {
    await importer.close();
  }
  await database.import.deleteMany({ where: { id } });
  return { stored: progress.stored, reused: (await refused()) - before };
}
