import { type Campaign, openCampaign } from '#lib/campaign/campaign';
import type { CampaignDocument } from '#lib/campaign/campaign-schema';
import { LINK_KINDS } from '#lib/links/registry';
import { type Additions, mergeAdditions } from '#lib/planning/plugins/additions';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import type { Services } from '#services/control/web/http/api';
import { readUpload } from './file-store.js';

export interface Edited {
  campaign: Campaign;
  edit: { revision: number; summary: string };
}

interface EditOptions {
  /** What the edit may name, besides what the campaign has. */
  added?: Partial<Additions>;
  /** Files that are taken from the uploads, even if the campaign has one of that name. */
  fresh?: unknown[];
}

/** Opens a campaign's file as `edit` leaves a copy of it. `edit` says what it did. Nothing is stored. */
export async function editSettings(
  { journal, database }: Pick<Services, 'journal' | 'database'>,
  name: string,
  edit: (document: CampaignDocument, state: CampaignState) => string,
  { added = {}, fresh = [] }: EditOptions = {},
): Promise<Edited> {
  const { document, summary, before } = await journal.read(name, (state) => {
    // Through JSON, so that what YAML aliases had shared is separate.
    const copy = JSON.parse(JSON.stringify(state.campaign.document)) as CampaignDocument;
    return { document: copy, summary: edit(copy, state), before: state.campaign };
  });
  const campaign = await openCampaign(
    document,
    async (file) => (fresh.includes(file) ? undefined : before.files.get(file)) ?? readUpload(database, file),
    LINK_KINDS,
    mergeAdditions(added, before.additions),
  );
  return { campaign, edit: { revision: before.definitionSeq, summary } };
}
