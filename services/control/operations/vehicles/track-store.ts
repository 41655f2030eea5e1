import { trueFixes } from '#lib/fleet/events';
import type { Event } from '#proto/events';
import type { PlainTransaction } from '#services/control/store/database/plain';

export async function insertFixes(
  tx: PlainTransaction,
  campaign: string,
  events: readonly Event[],
): Promise<void> {
  const fixes = events.flatMap((event) =>
    trueFixes(event).map((fix) => ({ ...fix, vehicle: event.vehicle })),
  );
  if (fixes.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO fixes (campaign, vehicle, time, lat, lon, depth, heading, speed, stamp)
    SELECT ${campaign}, vehicle, to_timestamp(time), lat, lon, depth, heading, speed, stamp
    FROM json_to_recordset(${JSON.stringify(fixes)}::json)
      AS fix (vehicle text, time float8, lat float8, lon float8, depth float8, heading float8, speed float8, stamp float8)
    ON CONFLICT DO NOTHING`;
}
