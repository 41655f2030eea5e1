// An import's batches wait in the database, each as a halocline.v1.Readings.
import { type ImportView, MAX_IMPORT_BATCH } from '#lib/api/import-view';
import { checkObservations } from '#lib/api/observation-schema';
import { InputError } from '#lib/core/input-error';
import type { Observation } from '#proto/events';
import { decodeReadings, encodeReadings } from '#runtime/journal/readings-codec';
import type { PlainTransaction } from '#services/control/store/database/plain';

export function packed(items: Observation[]): Uint8Array {
  return encodeReadings({ items, replaces: [], source: '' });
}

/** A body that came packed already. */
export function checkedBatch(body: unknown): Uint8Array {
  const bytes = body instanceof Uint8Array ? body : new Uint8Array();
  let items: Observation[];
  try {
    ({ items } = decodeReadings(bytes));
  } catch {
    throw new InputError('The body is not a halocline.v1.Readings. Send the bytes of one.');
  }
  if (items.length > MAX_IMPORT_BATCH)
    throw new InputError(`items: a batch has at most ${MAX_IMPORT_BATCH}, and this has ${items.length}.`);
  checkObservations(items);
  return bytes;
}

/** Undefined unless the import is open. Touching its row locks it, so that no batch slips in behind a commit. */
export async function stageBatch(
  tx: PlainTransaction,
  { id, campaign }: { id: string; campaign: string },
  number: number,
  readings: Uint8Array,
): Promise<ImportView | undefined> {
  const views = await tx.$queryRaw<ImportView[]>`
    WITH open AS (
      UPDATE imports SET touched_at = now() WHERE id = ${id} AND campaign = ${campaign} AND state = 'open' RETURNING *
    ), staged AS (
      INSERT INTO import_batches (import_id, number, readings) SELECT id, ${number}::integer, ${readings}::bytea FROM open
      ON CONFLICT (import_id, number) DO UPDATE SET readings = excluded.readings
    )
    SELECT id, state, stored, duplicates, suspect, failed FROM open`;
  return views.at(0);
}

export interface Batch {
  number: number;
  items: Observation[];
}

/** The first after that number that has not moved into the journal. */
export async function nextBatch(tx: PlainTransaction, id: string, after: number): Promise<Batch | undefined> {
  const batches = await tx.$queryRaw<{ number: number; readings: Uint8Array }[]>`
    SELECT number, readings FROM import_batches
    WHERE import_id = ${id} AND number > ${after}::integer AND readings IS NOT NULL ORDER BY number LIMIT 1`;
  return batches.map(({ number, readings }) => ({ number, items: decodeReadings(readings).items })).at(0);
}
