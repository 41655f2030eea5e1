import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '#lib/core/input-error';
import { readEnvironment } from '#runtime/service/environment';
import { createLog } from '#runtime/service/log';
import { findEmbeddedPostgres, startEmbeddedPostgres } from '#runtime/system/postgres/embedded-postgres';
import { lockDataDirectory } from '#runtime/system/data-directory';
import { Teardown } from '#runtime/service/teardown';
import { BackupFile } from '#services/control/store/backup/backup-file';
import { restoreBackup } from '#services/control/store/backup/restore-backup';
import { writeBackup } from '#services/control/store/backup/write-backup';
import { type Client, connectClient } from '#services/control/store/database/database';
import { usualFolders } from './control-client.js';

export interface BackupOptions {
  data?: string;
  campaign?: string[];
  force?: boolean;
}

export async function backup(file: string, { data, campaign, force }: BackupOptions): Promise<void> {
  if (existsSync(file) && !force)
    throw new InputError(`${file} exists. Name another file, or add --force to replace it.`);
  const place = placeOf(data) ?? { folder: await onlyFolder() };
  if ('folder' in place && !hasDatabase(place.folder))
    throw new InputError(
      `${place.folder} holds no database. Name the folder of "halocline up" with --data, or set DATABASE_URL.`,
    );
  const { campaigns } = await withDatabase(place, (client) => writeBackup(client, file, campaign));
  const megabytes = ((await stat(file)).size / 1e6).toFixed(1);
  console.log(`Wrote ${file} (${megabytes} MB): ${campaigns.join(', ') || 'no campaigns'}.`);
  if ('folder' in place && !(await findEmbeddedPostgres(place.folder))) {
    const spooled = await readdir(join(place.folder, 'spool')).catch(() => []);
    if (spooled.some((name) => name.endsWith('.events')))
      console.error(
        'warning: some vehicle data is still in the spool, and not in the backup. Run "halocline up" once more, and back up again.',
      );
  }
}

export async function restore(path: string, { data }: BackupOptions): Promise<void> {
  const file = new BackupFile(path);
  const header = await file.header();
  const place = placeOf(data);
  if (!place)
    throw new InputError('Say where to restore to: a folder with --data, or a server with DATABASE_URL.');
  await withDatabase(place, (client) => restoreBackup(client, file, header));
  const next = 'folder' in place ? ` Run it with: halocline up --data ${place.folder}` : '';
  console.log(`Restored ${header.campaigns.join(', ') || 'no campaigns'}, as of ${header.time}.${next}`);
}

type Place = { folder: string } | { url: string };

function placeOf(data: string | undefined): Place | undefined {
  const { DATABASE_URL: url, HALOCLINE_DATA: folder } = readEnvironment();
  if (data) return { folder: data };
  if (url) return { url };
  return folder ? { folder } : undefined;
}

function hasDatabase(folder: string): boolean {
  return existsSync(join(folder, 'postgres'));
}

async function onlyFolder(): Promise<string> {
  const folders = (await usualFolders()).filter(hasDatabase);
  if (folders.length > 1)
    throw new InputError(`There is data in ${folders.join(' and ')}. Choose one with --data.`);
  return folders.at(0) ?? 'halocline-data';
}

/** A folder's database is used where it runs, or else started for the while. */
async function withDatabase<T>(place: Place, work: (client: Client) => Promise<T>): Promise<T> {
  const teardown = new Teardown();
  const start = async (folder: string): Promise<string> => {
    teardown.add(await lockDataDirectory(folder, '--data'));
    return teardown.add(
      await startEmbeddedPostgres(folder, createLog('backup', { level: 'warn', format: 'text' })),
    ).url;
  };
  // The embedded database is stopped as the process exits, which a signal alone would skip.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
  try {
    const url =
      'url' in place
        ? place.url
        : ((await findEmbeddedPostgres(place.folder)) ?? (await start(place.folder)));
    const client = await connectClient(url);
    teardown.add({ close: () => client.end() });
    return await work(client);
  } finally {
    await teardown.close();
  }
}
