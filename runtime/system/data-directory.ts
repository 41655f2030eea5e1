import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf } from '#lib/core/input-error';
import type { Closable } from '../service/teardown.js';
import { errorCode, readIfExists } from './files.js';
import { commandLineOf } from './processes.js';

/** Raise it when an older version would misread the folder's files, such as the spool's. */
const FORMAT = 1;

async function refuseNewerFormat(directory: string): Promise<void> {
  const format = Number(await readIfExists(join(directory, 'format')).catch(() => undefined));
  if (format > FORMAT)
    throw new InputError(
      `${directory} was written by a newer Halocline (format ${format}), and was left as it is. Upgrade Halocline.`,
    );
}

/** Creates the directory, and keeps other processes out of it. A lock left by a killed process is taken over. */
export async function lockDataDirectory(directory: string, setting: string): Promise<Closable> {
  const lock = join(directory, 'lock');
  await refuseNewerFormat(directory);
  try {
    await mkdir(directory, { recursive: true, mode: 0o700 });
    await writeFile(lock, `${process.pid}\n${await commandLineOf(process.pid)}`, { flag: 'wx' });
    if (!existsSync(join(directory, 'format'))) await writeFile(join(directory, 'format'), `${FORMAT}\n`);
    return { close: () => rm(lock, { force: true }) };
  } catch (error) {
    const held = errorCode(error) === 'EEXIST' ? await readIfExists(lock).catch(() => undefined) : undefined;
    if (held === undefined) {
      throw new InputError(
        `Cannot keep data in ${directory} (${messageOf(error)}). Choose another folder with ${setting}.`,
      );
    }
    const pid = await holderOf(held);
    if (pid) {
      throw new InputError(
        `${directory} is in use by Halocline (process ${pid}). Stop that, or choose another folder with ${setting}.`,
      );
    }
    await rm(lock, { force: true });
    return lockDataDirectory(directory, setting);
  }
}

export async function isInUse(directory: string): Promise<boolean> {
  const held = await readIfExists(join(directory, 'lock')).catch(() => undefined);
  return (await holderOf(held ?? '')) !== undefined;
}

/** A lock outlives a killed process, whose id another program may have by now. */
async function holderOf(lock: string): Promise<number | undefined> {
  const pid = Number.parseInt(lock);
  const commandLine = pid > 0 && pid !== process.pid ? await commandLineOf(pid) : '';
  return commandLine && lock === `${pid}\n${commandLine}` ? pid : undefined;
}
