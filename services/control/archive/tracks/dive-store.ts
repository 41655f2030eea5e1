import type { Positions } from '#lib/data/selections/selection';
import type { Dive } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';
import { Prisma } from '#services/control/store/database/generated/client';

export async function replaceDives(
  tx: Transaction,
  campaign: string,
  platform: string,
  dives: readonly Dive[],
): Promise<void> {
  await tx.dive.deleteMany({ where: { campaign, platform } });
  await tx.$executeRaw`
    INSERT INTO dives
    SELECT ${campaign}, ${platform}, to_timestamp(began), to_timestamp(reckoned), to_timestamp(fixed), lat, lon, metres,
      "fixLat", "fixLon", "latRate", "lonRate"
    FROM json_to_recordset(${JSON.stringify(dives)}::json)
      AS dive (began float8, reckoned float8, fixed float8, lat float8, lon float8, metres float8,
        "fixLat" float8, "fixLon" float8, "latRate" float8, "lonRate" float8)`;
}

export function readDives(tx: Transaction, campaign: string): Promise<(Dive & { platform: string })[]> {
  return tx.$queryRaw`
    SELECT platform, extract(epoch FROM began)::float8 AS began, extract(epoch FROM reckoned)::float8 AS reckoned,
      extract(epoch FROM fixed)::float8 AS fixed, lat, lon, metres,
      fix_lat AS "fixLat", fix_lon AS "fixLon", lat_rate AS "latRate", lon_rate AS "lonRate"
    FROM dives WHERE campaign = ${campaign} ORDER BY platform, dives.fixed`;
}

/**
 * A table of observations or fixes named o, whose positions are o.north and o.east. Corrected, each takes its share
 * of its dive's jump: rising with time to the last dead-reckoned position. A filter makes the jump itself in uneven steps,
 * so positions within it are reckoned back from the fix.
 */
export function positioned(table: 'observations' | 'fixes', positions: Positions): Prisma.Sql {
  if (positions !== 'corrected') return Prisma.raw(`(SELECT *, lat AS north, lon AS east FROM ${table}) o`);
  const corrected = (axis: 'lat' | 'lon'): string => `CASE
    WHEN share > 1 THEN fix_${axis} - ${axis}_rate * until_fix ELSE r.${axis} + coalesce(d.${axis} * share, 0) END`;
  return Prisma.raw(`(
    SELECT r.*, least(90, greatest(-90, ${corrected('lat')})) AS north, ${corrected('lon')} AS east
    FROM ${table} r LEFT JOIN LATERAL (
      SELECT lat, lon, fix_lat, fix_lon, lat_rate, lon_rate, date_part('epoch', fixed - r.time) AS until_fix,
        date_part('epoch', r.time - began) / date_part('epoch', reckoned - began) AS share
      FROM dives WHERE (campaign, platform) = (r.campaign, r.${table === 'fixes' ? 'vehicle' : 'platform'}) AND fixed > r.time
      ORDER BY fixed LIMIT 1
    ) d ON share > 0
  ) o`);
}
