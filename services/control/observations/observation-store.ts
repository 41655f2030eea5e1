import type { Observation } from '#proto/events';
import type { Transaction } from '../database/database.js';

/** Returns those that were new. Of several with one id, the first is kept. */
export async function insertObservations(
  tx: Transaction,
  campaign: string,
  items: readonly Observation[],
): Promise<Set<Observation>> {
  if (items.length === 0) return new Set();
  // One statement over the whole batch is ten times as fast as createMany.
  const rows = await tx.$queryRaw<{ id: string }[]>`
    INSERT INTO observations (campaign, id, platform, time, lat, lon, depth, "values")
    SELECT ${campaign}, id, platform, to_timestamp(time), lat, lon, depth, "values"
    FROM json_to_recordset(${JSON.stringify(items)}::json)
      AS item (id text, platform text, time float8, lat float8, lon float8, depth float8, "values" jsonb)
    ON CONFLICT DO NOTHING
    RETURNING id`;
  const inserted = new Set(rows.map(({ id }) => id));
  return new Set(items.filter(({ id }) => inserted.delete(id)));
}
