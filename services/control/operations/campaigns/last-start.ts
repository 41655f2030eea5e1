import { isDeepStrictEqual } from 'node:util';
import type { Campaign } from '#lib/campaign/campaign';
import { Event } from '#proto/events';
import { sha256 } from '#runtime/system/secrets';
import type { Transaction } from '#services/control/store/database/database';

export interface LastStart {
  /** The campaign is what `actor` gave the last time, files and all. */
  isSame: boolean;
  /** What others have changed in the settings since then. */
  edits: string[];
}

/** Compares a campaign with the one that `actor` last defined under its name. */
export async function compareWithLastStart(
  database: Transaction,
  campaign: Campaign,
  { actor, simulated }: { actor: string; simulated: boolean },
): Promise<LastStart> {
  const rows = await database.journalEntry.findMany({
    where: { campaign: campaign.name, kind: 'definition' },
    orderBy: { seq: 'desc' },
    select: { event: true },
  });
  const edits: string[] = [];
  for (const row of rows) {
    const { actor: author, body } = Event.decode(row.event);
    if (body?.$case !== 'definition') continue;
    const { document, files, summary, simulated: wasSimulated } = body.definition;
    if (author !== actor) {
      edits.unshift(`${author}: ${summary || 'Replaced the settings.'}`);
      continue;
    }
    const isSame =
      (wasSimulated || !simulated) &&
      isDeepStrictEqual(JSON.parse(document), JSON.parse(JSON.stringify(campaign.document))) &&
      [...campaign.files].every(([name, content]) => files[name] === sha256(content));
    return { isSame, edits };
  }
  return { isSame: false, edits: [] };
}
