import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError } from '#lib/core/input-error';
import { findEmbeddedPostgres } from '#runtime/system/postgres/embedded-postgres';
import { Teardown } from '#runtime/service/teardown';
import { BackupFile } from '#services/control/store/backup/backup-file';
import { restoreBackup } from '#services/control/store/backup/restore-backup';
import { writeBackup } from '#services/control/store/backup/write-backup';
import { type Client, connectClient } from '#services/control/store/database/database';
import { databaseAt, existingPlace, hasSpooled, type Place, placeOf } from './data-folder.js';

export interface BackupOptions {
  data?: string;
  campaign?: string[];
  force?: boolean;
}

export async function backup(file: string, { data, campaign, force }: BackupOptions): Promise<void> {
  if (existsSync(file) && !force)
    throw new InputError(`${file} exists. Name another file, or add --force to replace it.`);
  const place = await existingPlace(data);
  const { campaigns } = await withDatabase(place, (client) => writeBackup(client, file, campaign));
  const megabytes = ((await stat(file)).size / 1e6).toFixed(1);
  console.log(`Wrote ${file} (${megabytes} MB): ${campaigns.join(', ') || 'no campaigns'}.`);
  if ('folder' in place && !(await findEmbeddedPostgres(place.folder)) && (await hasSpooled(place)))
    console.error(
      'warning: some vehicle data is still in the spool, and not in the backup. Run "halocline up" once more, and back up again.',
    );
}

export async function restore(path: string, { data }: BackupOptions): Promise<void> {
  const file = new BackupFile(path);
  const header = await file.header();
  const place = placeOf(data);
  if (!place)
    throw new InputError('Say where to restore to: a folder with --data, or a server with DATABASE_URL.');
  await withDatabase(place, (client) => restoreBackup(client, file, header, console.error));
  const next = 'folder' in place ? ` Run it with: halocline up --data ${place.folder}` : '';
  console.log(`Restored ${header.campaigns.join(', ') || 'no campaigns'}, as of ${header.time}.${next}`);
}

async function withDatabase<T>(place: Place, work: (client: Client) => Promise<T>): Promise<T> {
  const teardown = new Teardown();
  try {
    const client = await connectClient(await databaseAt(place, teardown));
    teardown.add({ close: () => client.end() });
    return await work(client);
  } finally {
    await teardown.close();
  }
}
