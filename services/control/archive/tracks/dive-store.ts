import type { Positions } from '#lib/data/selections/selection';
import { Dives } from '#lib/data/tracks/dives';
import type { Dive } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';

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

/** Undefined for positions as they were reported. */
export async function divesFor(
  tx: Transaction,
  campaign: string,
  positions: Positions,
): Promise<Dives | undefined> {
  return positions === 'corrected' ? new Dives(await readDives(tx, campaign)) : undefined;
}
