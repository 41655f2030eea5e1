// Copying an empty PostgreSQL cluster is several times as quick as making one.
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterFile, scratch } from './after-file.js';
import { postgresContainer } from './containers.js';
import { hasDocker, program, ROOT } from './needs.js';

/** An install empties node_modules, so this never outlives its version of PostgreSQL. */
const TEMPLATE = join(ROOT, `node_modules/.cache/halocline/empty-database-${process.getuid?.()}`);
const copy = (from, to) => execFileSync('cp', ['-Rp', `${from}/.`, to]);

async function start(folder) {
  const { startEmbeddedPostgres } = await import('#runtime/system/postgres/embedded-postgres');
  return startEmbeddedPostgres(folder, (await import('./quiet-log.js')).quietLog);
}

async function makeTemplate() {
  const folder = scratch();
  await (await start(folder)).close();
  // Tests kill processes, and what those wrote survives without it.
  appendFileSync(join(folder, 'postgres/postgresql.auto.conf'), 'fsync = off\n');
  mkdirSync(dirname(TEMPLATE), { recursive: true });
  const staging = mkdtempSync(TEMPLATE);
  copy(folder, staging);
  try {
    renameSync(staging, TEMPLATE);
  } catch (error) {
    // Another file's tests may have been quicker.
    rmSync(staging, { recursive: true });
    if (!existsSync(TEMPLATE)) throw error;
  }
}

/** A data folder that holds a database with no tables. */
export async function dataFolder() {
  if (!existsSync(TEMPLATE)) await makeTemplate();
  const folder = scratch();
  copy(TEMPLATE, folder);
  return folder;
}

/** A server of the file's own. */
export async function startDatabase() {
  const folder = await dataFolder();
  const server = await start(folder);
  afterFile(() => server.close());
  return { url: server.url, folder, stop: () => server.close() };
}

/** For a test that needs only an address. The makers' own image comes before the build from npm. */
export function startDatabaseServer() {
  return hasDocker && !program('postgresql=18') ? postgresContainer() : startDatabase();
}
