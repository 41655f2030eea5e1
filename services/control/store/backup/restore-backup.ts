import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { InputError, messageOf } from '#lib/core/input-error';
import { packRowsAtOnce } from '#services/control/archive/blocks/pack-rows';
import type { Client } from '../database/database.js';
import { applyMigrations, migrate } from '../database/migrate.js';
import type { BackupFile, Header } from './backup-file.js';
import { lastingTables, listOf, type Table } from './tables.js';

const STAGING = 'halocline_restoring';

/**
 * Adds a backup to a database, all or none. It is loaded into tables as they were when it was made, and those are
 * migrated before they are merged, so a backup of any age opens as its database would.
 */
export async function restoreBackup(
  client: Client,
  file: BackupFile,
  header: Header,
  tell?: (message: string) => void,
): Promise<void> {
  try {
    await client.begin();
    const [{ home }] = (await client.query<{ home: string }>('SELECT quote_ident(current_schema()) AS home'))
      .rows;
    await migrate(client);
    await packRowsAtOnce(client, tell);
    const { rows } = await client.query<{ name: string }>('SELECT name FROM campaigns WHERE name = ANY($1)', [
      header.campaigns,
    ]);
    if (rows.length > 0)
      throw new InputError(
        `There is already a campaign "${rows[0].name}" there, so nothing was restored. Restore into another folder or database.`,
      );

    await client.query(`CREATE SCHEMA ${STAGING}; SET LOCAL search_path = ${STAGING}`);
    await applyMigrations(client, (name) => header.migrations.includes(name));
    for (const { name, columns } of header.tables)
      await pipeline(
        file.part(),
        client.query(copyStreams.from(`COPY ${pg.escapeIdentifier(name)} (${listOf(columns)}) FROM STDIN`)),
      );
    await file.finish();
    await applyMigrations(client, (name) => !header.migrations.includes(name));
    await packRowsAtOnce(client, tell);

    // A campaign that is there may hold the same vehicles, and control then settles which has them.
    await client.query('DELETE FROM holds WHERE latch IS NULL; UPDATE campaigns SET has_holds = false');
    for (const table of await lastingTables(client)) await merge(client, table, home);
    await client.query(`DROP SCHEMA ${STAGING} CASCADE; COMMIT`);
  } catch (error) {
    if (error instanceof InputError) throw error;
    // Damage may show as a bad row, before the checksum is reached.
    await file.finish();
    throw new InputError(`Nothing was restored: ${messageOf(error)}.`);
  }
  await client.begin();
  await client.query('ANALYZE campaigns, journal, reading_blocks, reading_keys, fixes; COMMIT');
}

/** An account, an upload's name or a file that is already there is kept. */
async function merge(client: pg.ClientBase, { name, columns, counters }: Table, home: string): Promise<void> {
  const [source, target] = [STAGING, home].map((schema) => `${schema}.${pg.escapeIdentifier(name)}`);
  // Within a campaign, cursors and imports refer to its numbers. Elsewhere they could clash, and are drawn anew.
  const kept = columns.includes('campaign') ? counters : [];
  const copied = listOf(columns.filter((column) => kept.includes(column) || !counters.includes(column)));
  const order = counters.length > 0 ? `ORDER BY ${listOf(counters)}` : '';
  await client.query(
    `INSERT INTO ${target} (${copied}) SELECT ${copied} FROM ${source} ${order} ON CONFLICT DO NOTHING`,
  );
  for (const column of kept) {
    await client.query(
      `SELECT setval(counter, top) FROM pg_get_serial_sequence($1, $2) AS counter,
         (SELECT max(${listOf([column])}) AS top FROM ${source}) AS restored WHERE top > nextval(counter)`,
      [target, column],
    );
  }
}
