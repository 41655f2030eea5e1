import { copyFile, mkdtemp, realpath, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Database } from 'node-sqlite3-wasm';
import { errorCode } from '#runtime/system/files';

/**
 * Reads a database without writing beside it. The library locks by making a folder next to the file, which fails in a
 * read-only place and outlives a crash. So it is given a link in a folder of its own, which is gone once it has opened.
 */
export async function openSqlite(path: string): Promise<Database> {
  const { default: sqlite } = await import('node-sqlite3-wasm');
  const real = await realpath(path);
  const folder = await mkdtemp(join(tmpdir(), 'halocline-tiles-'));
  try {
    const link = join(folder, 'tiles');
    await symlink(real, link);
    // The latest writes may not have reached the file itself.
    await copyFile(`${real}-wal`, `${link}-wal`).catch((error: unknown) => {
      if (errorCode(error) !== 'ENOENT') throw error;
    });
    const database = new sqlite.Database(link, { readOnly: true });
    // It has no shared memory, and reads a write-ahead log only in this mode. The lock is taken once, by the first read.
    database.exec('PRAGMA locking_mode = EXCLUSIVE; SELECT count(*) FROM sqlite_master');
    return database;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
