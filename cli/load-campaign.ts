import { readFile, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { MAX_FILE_BYTES } from '#lib/campaign/campaign-files';
import { openCampaignText } from '#lib/campaign/campaign-text';
import { InputError, messageOf } from '#lib/input-error';
import { errorCode } from '#runtime/system/files';

const MAX_CAMPAIGN_BYTES = 4 * 1024 * 1024;

export async function loadCampaign(file: string): Promise<Campaign> {
  const bytes = await readInput(file, MAX_CAMPAIGN_BYTES);
  return openCampaignText(file, bytes, (name) => readInput(resolve(dirname(file), name), MAX_FILE_BYTES));
}

export async function readInput(path: string, maxBytes: number): Promise<Uint8Array> {
  try {
    const info = await stat(path);
    if (!info.isFile()) throw new Error('it is not a file');
    if (info.size > maxBytes) throw new Error(`it has ${info.size} bytes, and the limit is ${maxBytes}`);
    return await readFile(path);
  } catch (error) {
    throw new InputError(
      `Cannot read ${path}: ${errorCode(error) === 'ENOENT' ? 'there is no such file. Check the path' : messageOf(error)}.`,
    );
  }
}
