import { dirname, resolve } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { openCampaignText } from '#lib/campaign/campaign-text';
import { checkLimit } from '#lib/data/formats/limits';
import { campaignWarnings } from '#lib/fleet/steering/warnings';
import { LINK_KINDS } from '#lib/links/registry';
import type { Additions } from '#lib/planning/plugins/additions';
import { fileSource } from './file-source.js';

const MAX_CAMPAIGN_BYTES = 4 * 1024 * 1024;

export async function loadCampaign(
  file: string,
  additionsFor?: (document: unknown) => Additions,
): Promise<Campaign> {
  const source = fileSource(file);
  checkLimit(file, source.size, MAX_CAMPAIGN_BYTES, 'bytes', 'Check that it is the right file.');
  const campaign = await openCampaignText(
    file,
    source.read(0, source.size),
    (name) => Promise.resolve(fileSource(resolve(dirname(file), name))),
    LINK_KINDS,
    additionsFor,
  );
  for (const warning of campaignWarnings(campaign)) console.error(warning);
  return campaign;
}
