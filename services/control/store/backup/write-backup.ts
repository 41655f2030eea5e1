import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { InputError, messageOf } from '#lib/core/input-error';
import { suggestion } from '#lib/core/schema/strict-object';
import { Event } from '#proto/events';
import type { Client } from '../database/database.js';
import { appliedMigrations, tablesOf } from '../database/migrate.js';
import { END, FORMAT, type Header } from './backup-file.js';
import { lastingTables, listOf, type Table } from './tables.js';

/** Writes everything, or the chosen campaigns without any account, as of one moment. Services may be running. */
export async function writeBackup(client: Client, path: string, chosen?: string[]): Promise<Header> {
  await client.begin();
  await client.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY');
  const migrations = await appliedMigrations(client);
  if (migrations.length === 0)
    throw new InputError('The database holds nothing of Halocline, so there is nothing to back up.');
  const held = (await client.query<{ name: string }>('SELECT name FROM campaigns ORDER BY name')).rows.map(
    ({ name }) => name,
  );
  const missing = chosen?.find((name) => !held.includes(name));
  if (missing) throw new InputError(`There is no campaign "${missing}". ${suggestion(missing, held)}`);

  const files = chosen ? await filesOf(client, chosen) : [];
  // The database may hold others' tables too.
  const ours = await tablesOf(migrations);
  const tables = (await lastingTables(client))
    .filter(({ name }) => ours.includes(name))
    .map((table) => ({ ...table, rows: chosen ? rowsOf(table, chosen, files) : allRowsOf(table) }))
    .filter(({ rows }) => rows !== 'false');
  const header: Header = {
    halocline: FORMAT,
    time: new Date().toISOString(),
    migrations,
    campaigns: chosen ?? held,
    tables: tables.map(({ name, columns }) => ({ name, columns })),
  };
  async function* content(): AsyncGenerator<Buffer> {
    yield* [Buffer.from(JSON.stringify(header)), END];
    for (const { name, columns, rows } of tables) {
      const query = `COPY (SELECT ${listOf(columns)} FROM ${pg.escapeIdentifier(name)} WHERE ${rows}) TO STDOUT`;
      yield* client.query(copyStreams.to(query)) as AsyncIterable<Buffer>;
      yield END;
    }
  }
  const partial = `${path}.partial`;
  try {
    await pipeline(
      content,
      createGzip({ level: 3 }),
      createWriteStream(partial, { mode: 0o600, flush: true }),
    );
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw new InputError(`Cannot write ${path} (${messageOf(error)}).`);
  }
  return header;
}

/** The two tokens that an installation sets as it starts must not become another's admins. */
function allRowsOf({ name }: Table): string {
  return name === 'tokens' ? "name NOT IN ('admin', 'sign-in link')" : 'true';
}

function rowsOf({ name, columns }: Table, campaigns: string[], files: string[]): string {
  const among = (values: string[]): string =>
    `= ANY(ARRAY[${values.map((value) => pg.escapeLiteral(value)).join()}]::text[])`;
  if (columns.includes('campaign')) return `campaign ${among(campaigns)}`;
  if (name === 'campaigns') return `name ${among(campaigns)}`;
  if (name === 'files' || name === 'uploads') return `sha256 ${among(files)}`;
  if (name === 'import_batches')
    return `import_id IN (SELECT id FROM imports WHERE campaign ${among(campaigns)})`;
  return 'false';
}

/** Of earlier settings too, which replay needs. */
async function filesOf(client: pg.ClientBase, campaigns: string[]): Promise<string[]> {
  const { rows } = await client.query<{ event: Buffer }>(
    "SELECT event FROM journal WHERE campaign = ANY($1) AND kind = 'definition'",
    [campaigns],
  );
  return rows.flatMap(({ event }) => {
    const { body } = Event.decode(event);
    return body?.$case === 'definition' ? Object.values(body.definition.files) : [];
  });
}
