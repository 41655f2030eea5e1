import { CampaignRecord } from '#lib/fleet/campaign-record';
import { FleetRecord } from '#lib/fleet/fleet-record';
import { LABEL, packRecords, unpackRecords } from '#runtime/journal/snapshots/records';
import type { Transaction } from '../database/database.js';
import type { PlainTransaction } from '../database/plain.js';
import { readEvents } from './event-store.js';

/** Events since a snapshot at which the next is due. A restart folds at most about this many of each campaign. */
const SNAPSHOT_EVERY = 3000;
/** The same in bytes, since one event can hold two hundred readings. */
const SNAPSHOT_BYTES = 4_000_000;

export async function readSnapshot(
  tx: PlainTransaction,
  campaign: string,
  kind: string,
): Promise<Uint8Array | undefined> {
  const rows = await tx.$queryRaw<{ content: Uint8Array }[]>`
    SELECT content FROM snapshots WHERE campaign = ${campaign} AND kind = ${kind}`;
  return rows.at(0)?.content;
}

/** The campaigns whose journals have grown well beyond their snapshots. */
export async function dueForSnapshot(tx: Transaction): Promise<string[]> {
  const rows = await tx.$queryRaw<{ name: string }[]>`
    SELECT name FROM campaigns c LEFT JOIN snapshots s ON s.campaign = name AND s.kind = 'fleet' AND s.label = ${LABEL}
    WHERE CASE
      WHEN is_resting AND s.seq IS NULL THEN head >= ${SNAPSHOT_EVERY}::bigint AND finished_at > now() - interval '1 day'
      WHEN head - coalesce(s.seq, 0) >= ${SNAPSHOT_EVERY}::bigint THEN true
      WHEN is_resting THEN false
      ELSE (SELECT sum(length(event)) FROM journal j WHERE j.campaign = name AND j.seq > coalesce(s.seq, 0)) >= ${SNAPSHOT_BYTES}::bigint
    END`;
  return rows.map(({ name }) => name);
}

/** Brings a campaign's snapshot up to the end of its journal. It reads only what is committed, and takes no lock. */
export async function renewSnapshot(tx: Transaction, campaign: string): Promise<void> {
  const row = await tx.campaign.findUnique({ where: { name: campaign } });
  if (!row) return;
  const { fleet, rest } = (await unpackRecords(await readSnapshot(tx, campaign, 'fleet'))) ?? {
    fleet: new FleetRecord(),
    rest: new CampaignRecord(),
  };
  for await (const event of readEvents(tx, campaign, fleet.seq)) {
    fleet.apply(event);
    rest.apply(event, fleet);
  }
  await tx.$executeRaw`
    INSERT INTO snapshots (campaign, kind, seq, label, content)
    SELECT name, 'fleet', ${fleet.seq}::bigint, ${LABEL}, ${await packRecords({ fleet, rest })}::bytea
    FROM campaigns WHERE name = ${campaign} AND incarnation = ${row.incarnation}::bigint
    ON CONFLICT (campaign, kind) DO UPDATE SET seq = excluded.seq, label = excluded.label, content = excluded.content`;
}
