import { dirname, resolve } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { openCampaignText } from '#lib/campaign/campaign-text';
import { checkLimit } from '#lib/formats/limits';
import { fileSource } from './file-source.js';

const MAX_CAMPAIGN_BYTES = 4 * 1024 * 1024;

export async function loadCampaign(file: string): Promise<Campaign> {
  const campaign = await openCampaignText(file, await readInput(file, MAX_CAMPAIGN_BYTES), (name) =>
    Promise.resolve(fileSource(resolve(dirname(file), name))),
  );
  for (const warning of campaign.files.warnings) console.error(warning);
  return campaign;
}

export function readInput(path: string, maxBytes: number): Promise<Uint8Array> {
  const source = fileSource(path);
  checkLimit(path, source.size, maxBytes, 'bytes', 'Check that it is the right file.');
  return Promise.resolve(source.read(0, source.size));
}
