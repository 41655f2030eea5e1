import type { Positions } from '#lib/query/selection';
import type { Dive } from '#proto/events';
import type { Transaction } from '../database/database.js';
import { Prisma } from '../database/generated/client.js';

export async function replaceDives(
  tx: Transaction,
  campaign: string,
  platform: string,
  dives: readonly Dive[],
): Promise<void> {
  await tx.dive.deleteMany({ where: { campaign, platform } });
  await tx.$executeRaw`
    INSERT INTO dives
    SELECT ${campaign}, ${platform}, to_timestamp(began), to_timestamp(reckoned), to_timestamp(fixed), lat, lon, metres
    FROM json_to_recordset(${JSON.stringify(dives)}::json)
      AS dive (began float8, reckoned float8, fixed float8, lat float8, lon float8, metres float8)`;
}

export function readDives(tx: Transaction, campaign: string): Promise<(Dive & { platform: string })[]> {
  return tx.$queryRaw`
    SELECT platform, extract(epoch FROM began)::float8 AS began, extract(epoch FROM reckoned)::float8 AS reckoned,
      extract(epoch FROM fixed)::float8 AS fixed, lat, lon, metres
    FROM dives WHERE campaign = ${campaign} ORDER BY platform, dives.fixed`;
}

/**
 * A table of observations or fixes named o, whose positions are o.north and o.east. Corrected, each takes its share
 * of its dive's jump: rising with time to the last dead-reckoned position, and falling as the jump itself is made.
 */
export function positioned(table: 'observations' | 'fixes', positions: Positions): Prisma.Sql {
  if (positions !== 'corrected') return Prisma.raw(`(SELECT *, lat AS north, lon AS east FROM ${table}) o`);
  return Prisma.raw(`(
    SELECT r.*, least(90, greatest(-90, r.lat + coalesce(d.lat * share, 0))) AS north, r.lon + coalesce(d.lon * share, 0) AS east
    FROM ${table} r LEFT JOIN LATERAL (
      SELECT lat, lon, least(
        date_part('epoch', r.time - began) / date_part('epoch', reckoned - began),
        date_part('epoch', fixed - r.time) / date_part('epoch', fixed - reckoned)
      ) AS share
      FROM dives WHERE (campaign, platform) = (r.campaign, r.${table === 'fixes' ? 'vehicle' : 'platform'}) AND fixed > r.time
      ORDER BY fixed LIMIT 1
    ) d ON share > 0
  ) o`);
}
