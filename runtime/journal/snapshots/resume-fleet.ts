import { concatBytes } from '#lib/core/bytes/byte-writer';
import { Fleet } from '#lib/fleet/fleet';
import type { JournalServiceClient } from '#proto/journal';
import { collect } from '#runtime/network/rpc/collect';
import type { DefinedCampaign } from '../open-definition.js';
import { unpackFleet } from './records.js';

/** The fleet as of control's snapshot, or else as it is before the first event. */
export async function resumeFleet(
  control: JournalServiceClient,
  campaign: DefinedCampaign,
): Promise<Fleet<DefinedCampaign>> {
  const chunks = await collect(control.readSnapshot({ campaign: campaign.name, kind: 'fleet' }));
  return new Fleet(campaign, false, await unpackFleet(concatBytes(chunks.map(({ chunk }) => chunk))));
}
