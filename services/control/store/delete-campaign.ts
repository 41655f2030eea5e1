import type { Event } from '#proto/events';
import { decodeEvent } from '#runtime/journal/decode-event';
import type { Transaction } from './database/database.js';
import { Prisma } from './database/generated/client.js';
import { knownMigrations, tablesOf } from './database/migrate.js';
import { orphanLatches } from './holds.js';
import { findEvents } from './journal/event-store.js';

/** Removes all that is stored of a campaign, whose row the caller has locked. A new table needs no listing here. */
export async function deleteCampaign(tx: Transaction, name: string): Promise<void> {
  const files = [...new Set((await findEvents(tx, name, { kind: 'definition' })).flatMap(filesOf))];
  await orphanLatches(tx, name);
  const tables = await tx.$queryRaw<{ table: string }[]>`
    SELECT attrelid::regclass::text AS "table"
    FROM unnest(${await tablesOf(await knownMigrations())}::text[]) AS ours
    JOIN pg_attribute ON attrelid = to_regclass(ours) AND attname = 'campaign' AND NOT attisdropped`;
  for (const { table } of tables)
    await tx.$executeRaw`DELETE FROM ${Prisma.raw(table)} WHERE campaign = ${name}`;
  await tx.campaign.deleteMany({ where: { name } });
  if (files.length > 0) await deleteUnusedFiles(tx, files);
}

async function deleteUnusedFiles(tx: Transaction, files: string[]): Promise<void> {
  // Waits for any settings that are being saved with one of them.
  await tx.$executeRaw`SELECT FROM files WHERE sha256 = ANY(${files}) ORDER BY sha256 FOR UPDATE`;
  const others = await tx.$queryRaw<
    { event: Uint8Array }[]
  >`SELECT event FROM journal WHERE kind = 'definition'`;
  const used = new Set(others.flatMap(({ event }) => filesOf(decodeEvent(event))));
  await tx.$executeRaw`
    DELETE FROM files WHERE sha256 = ANY(${files.filter((hash) => !used.has(hash))}) AND sha256 NOT IN (SELECT sha256 FROM uploads)`;
}

function filesOf({ body }: Event): string[] {
  return body?.$case === 'definition' ? Object.values(body.definition.files) : [];
}
