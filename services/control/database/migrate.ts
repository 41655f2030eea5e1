import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ClientBase } from 'pg';
import { InputError } from '#lib/input-error';
import { packagePath } from '#runtime/package-root';

const DIRECTORY = packagePath('services/control/database/migrations');
/** Any number that nothing else in the database locks on. */
const LOCK = 0x4a10c11e;

/** Applies the missing migrations, all or none, one process at a time. */
export async function migrate(client: ClientBase): Promise<void> {
  const known = (await readdir(DIRECTORY)).filter((name) => name.endsWith('.sql')).sort();
  await client.query('BEGIN');
  try {
    await client.query('SELECT pg_advisory_xact_lock($1)', [LOCK]);
    await client.query('CREATE TABLE IF NOT EXISTS halocline_migrations (name text PRIMARY KEY)');
    const { rows } = await client.query<{ name: string }>('SELECT name FROM halocline_migrations');
    const newer = rows.find(({ name }) => !known.includes(name));
    if (newer) {
      throw new InputError(
        `The database was written by a newer Halocline (it has ${newer.name}), and was left as it is. Upgrade Halocline.`,
      );
    }
    for (const name of known.filter((file) => !rows.some((row) => row.name === file))) {
      await client.query(await readFile(join(DIRECTORY, name), 'utf8'));
      await client.query('INSERT INTO halocline_migrations VALUES ($1)', [name]);
    }
    await client.query('COMMIT');
  } catch (error) {
    await client.query('ROLLBACK');
    throw error;
  }
}
