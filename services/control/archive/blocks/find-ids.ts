import { groupBy } from '#lib/core/maps';
import type { Head } from '#lib/data/blocks/head';
import { IdKeys, RANGE, rangeOf } from '#lib/data/blocks/id-keys';
import { Prisma } from '#services/control/store/database/generated/client';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import type { PlainTransaction } from '#services/control/store/database/plain';
import { HEAD_COLUMNS } from './read-blocks.js';

/** What one who is to store readings with some ids must know. It holds while the campaign is locked. */
export interface Filing {
  /** The blocks that may hold any of the ids. */
  heads: Head[];
  /** How many blocks are under each of their keys. */
  uses: Map<number, number>;
  lastOrdinal: number;
}

export async function findIds(
  tx: PlainTransaction,
  campaign: string,
  ids: Iterable<string>,
): Promise<Filing> {
  const ranges = Array.from(groupBy(new IdKeys(campaign).toFind(ids), rangeOf), ([low, keys]) => ({
    low,
    // Small integers, which are quicker to write.
    offsets: `{${keys.map((key) => (key - low) | 0).join()}}`,
  }));
  // A look-up for each key, unless all their range is empty. Given a list, the planner scans the table until its statistics catch up.
  const [found] = await tx.$queryRaw<{ heads: string | null; keys: string | null; last: number }[]>`
    WITH hits AS MATERIALIZED (
      SELECT hit.* FROM json_to_recordset(${JSON.stringify(ranges)}::json) AS range (low bigint, offsets text),
        LATERAL (SELECT key FROM reading_keys WHERE key >= low ORDER BY key LIMIT 1) first,
        unnest(CASE WHEN first.key < low + ${RANGE}::bigint THEN offsets::integer[] END) AS step,
        LATERAL (SELECT * FROM reading_keys WHERE key = low + step OFFSET 0) hit
      WHERE ${ofCampaign(campaign)}
    )
    SELECT (${lastOrdinalOf(campaign)}) AS last, (SELECT json_agg(key) FROM hits)::text AS keys, (
      SELECT json_agg(head) FROM (
        SELECT DISTINCT block.* FROM (SELECT DISTINCT platform, ordinal FROM hits) hit, LATERAL (
          SELECT ${HEAD_COLUMNS} FROM reading_blocks
          WHERE ${ofCampaign(campaign)} AND (platform, last_ordinal) >= (hit.platform, hit.ordinal)
          ORDER BY platform, last_ordinal LIMIT 1
        ) block
      ) head)::text AS heads`;
  const uses = new Map<number, number>();
  for (const key of JSON.parse(found.keys ?? '[]') as number[]) uses.set(key, (uses.get(key) ?? 0) + 1);
  return { heads: JSON.parse(found.heads ?? '[]') as Head[], uses, lastOrdinal: found.last };
}

export async function lastOrdinal(tx: PlainTransaction, campaign: string): Promise<number> {
  return (await tx.$queryRaw<{ last: number }[]>`${lastOrdinalOf(campaign)}`)[0].last;
}

export function lastOrdinalOf(campaign: string): Prisma.Sql {
  return Prisma.sql`SELECT coalesce(max(last_ordinal), 0)::float8 AS last FROM reading_blocks WHERE ${ofCampaign(campaign)}`;
}
