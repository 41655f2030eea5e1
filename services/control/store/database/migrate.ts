import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ClientBase } from 'pg';
import { InputError } from '#lib/core/input-error';
import { packagePath } from '#runtime/system/package-root';

const DIRECTORY = packagePath('services/control/store/database/migrations');
/** Any number that nothing else in the database locks on. */
const LOCK = 0x4a10c11e;
/** The embedded database goes without it, since its files must also open under the build from npm, which has no lz4. */
const NEEDS_LZ4 = '0009-journal-compression.sql';

export async function knownMigrations(): Promise<string[]> {
  return (await readdir(DIRECTORY)).filter((name) => name.endsWith('.sql')).sort();
}

/** Refuses a database that has one which this version lacks. */
export async function appliedMigrations(client: ClientBase): Promise<string[]> {
  if ((await client.query("SELECT WHERE to_regclass('halocline_migrations') IS NULL")).rowCount) return [];
  const { rows } = await client.query<{ name: string }>(
    'SELECT name FROM halocline_migrations ORDER BY name',
  );
  const known = await knownMigrations();
  const newer = rows.find(({ name }) => !known.includes(name));
  if (newer) {
    throw new InputError(
      `The database was written by a newer Halocline (it has ${newer.name}), and was left as it is. Upgrade Halocline.`,
    );
  }
  return rows.map(({ name }) => name);
}

/** The tables that these create. */
export async function tablesOf(migrations: readonly string[]): Promise<string[]> {
  const scripts = await Promise.all(migrations.map((name) => readFile(join(DIRECTORY, name), 'utf8')));
  const named = (pattern: RegExp): string[] =>
    Array.from(scripts.join('').matchAll(pattern), ([, name]) => name);
  const former = named(/ALTER TABLE "?(\w+)"? RENAME TO/gi);
  return named(/(?:CREATE TABLE(?: IF NOT EXISTS)?|RENAME TO) "?(\w+)/gi).filter(
    (name) => !former.includes(name),
  );
}

/** Runs those that are chosen, in order, and resolves to their names. */
export async function applyMigrations(
  client: ClientBase,
  isChosen: (name: string) => boolean,
): Promise<string[]> {
  const names = (await knownMigrations()).filter(isChosen);
  const { rowCount: isEmbedded } = await client.query(
    "SELECT WHERE current_setting('cluster_name') ~ '^halocline-[0-9a-f]{12}$'",
  );
  for (const name of names) {
    if (!isEmbedded || name !== NEEDS_LZ4) await client.query(await readFile(join(DIRECTORY, name), 'utf8'));
  }
  return names;
}

/** Until the transaction ends. */
export async function lockSchema(client: ClientBase): Promise<void> {
  await client.query('SELECT pg_advisory_xact_lock($1)', [LOCK]);
}

/** Applies the missing migrations within the caller's transaction, one process at a time. */
export async function migrate(client: ClientBase): Promise<void> {
  // So that a control can start beside a long restore, which has not needed the lock.
  const [known, applied] = [await knownMigrations(), await appliedMigrations(client)];
  if (known.every((name) => applied.includes(name))) return;
  await lockSchema(client);
  await client.query('CREATE TABLE IF NOT EXISTS halocline_migrations (name text PRIMARY KEY)');
  const done = await appliedMigrations(client);
  const names = await applyMigrations(client, (name) => !done.includes(name));
  await client.query('INSERT INTO halocline_migrations SELECT unnest($1::text[])', [names]);
}
