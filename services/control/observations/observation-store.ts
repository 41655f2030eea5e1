import type { Observation } from '#proto/events';
import type { Transaction } from '../database/database.js';

/** Those that are not stored yet. Of several with one id, the first is kept. */
export async function unstored(
  tx: Transaction,
  campaign: string,
  items: readonly Observation[],
): Promise<Observation[]> {
  // A look-up per id. Left to itself on a table that is growing fast, the planner scans the campaign.
  const rows = await tx.$queryRaw<{ id: string }[]>`
    SELECT o.id FROM json_array_elements_text(${JSON.stringify(items.map(({ id }) => id))}::json) AS wanted,
      LATERAL (SELECT id FROM observations WHERE (campaign, id) = (${campaign}, wanted) LIMIT 1) o`;
  const known = new Set(rows.map(({ id }) => id));
  return items.filter(({ id }) => !known.has(id) && known.add(id));
}

export async function insertObservations(
  tx: Transaction,
  campaign: string,
  items: readonly Observation[],
): Promise<void> {
  // One statement over the whole batch is ten times as fast as createMany.
  await tx.$executeRaw`
    INSERT INTO observations (campaign, id, platform, time, lat, lon, depth, "values", findings)
    SELECT ${campaign}, id, platform, to_timestamp(time), lat, lon, depth, "values", quality -> 'findings'
    FROM json_to_recordset(${JSON.stringify(items)}::json)
      AS item (id text, platform text, time float8, lat float8, lon float8, depth float8, "values" jsonb, quality jsonb)`;
}

export async function updateFindings(
  tx: Transaction,
  campaign: string,
  items: readonly Observation[],
): Promise<void> {
  if (items.length === 0) return;
  await tx.$executeRaw`
    UPDATE observations SET findings = item.quality -> 'findings'
    FROM json_to_recordset(${JSON.stringify(items)}::json) AS item (id text, quality jsonb)
    WHERE campaign = ${campaign} AND observations.id = item.id`;
}
