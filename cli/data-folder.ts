// Finding a database, and using it with nothing else running.
import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { InputError } from '#lib/core/input-error';
import { readEnvironment } from '#runtime/service/environment';
import { createLog } from '#runtime/service/log';
import type { Teardown } from '#runtime/service/teardown';
import { lockDataDirectory } from '#runtime/system/data-directory';
import { findEmbeddedPostgres, startEmbeddedPostgres } from '#runtime/system/postgres/embedded-postgres';
import { usualFolders } from './control-client.js';

export type Place = { folder: string } | { url: string };

export function placeOf(data: string | undefined): Place | undefined {
  const { DATABASE_URL: url, HALOCLINE_DATA: folder } = readEnvironment();
  if (data) return { folder: data };
  if (url) return { url };
  return folder ? { folder } : undefined;
}

/** The one that is named, or else the only one under ./halocline-data, or the only one there of a `campaign`. */
export async function existingPlace(data: string | undefined, campaign?: string): Promise<Place> {
  const place = placeOf(data) ?? { folder: await onlyFolder(campaign) };
  if ('folder' in place && !hasDatabase(place.folder))
    throw new InputError(
      `${place.folder} holds no database. Name the folder of "halocline up" with --data, or set DATABASE_URL.`,
    );
  return place;
}

function hasDatabase(folder: string): boolean {
  return existsSync(join(folder, 'postgres'));
}

async function onlyFolder(campaign: string | undefined): Promise<string> {
  const all = (await usualFolders()).filter(hasDatabase);
  const named = all.filter((folder) => basename(folder) === campaign);
  const folders = named.length > 0 ? named : all;
  if (folders.length > 1)
    throw new InputError(`There is data in ${folders.join(' and ')}. Choose one with --data.`);
  return folders.at(0) ?? 'halocline-data';
}

/** A folder's database is used where it runs, or else started until `teardown` closes. */
export async function databaseAt(place: Place, teardown: Teardown): Promise<string> {
  // The embedded database is stopped as the process exits, which a signal alone would skip.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
  if ('url' in place) return place.url;
  const { folder } = place;
  const running = await findEmbeddedPostgres(folder);
  if (running) return running;
  teardown.add(await lockDataDirectory(folder, '--data'));
  // Or another command would take the lock for a sign that `up` answers there.
  await rm(join(folder, 'sign-in-link'), { force: true });
  return teardown.add(
    await startEmbeddedPostgres(folder, createLog('database', { level: 'warn', format: 'text' })),
  ).url;
}

/** Whether a stopped gateway has left vehicle data that is not in the database yet. */
export async function hasSpooled(place: Place): Promise<boolean> {
  const names = 'folder' in place ? await readdir(join(place.folder, 'spool')).catch(() => []) : [];
  return names.some((name) => name.endsWith('.events'));
}
