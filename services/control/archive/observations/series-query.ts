import type { Selection } from '#lib/data/selections/selection';
import type { Transaction } from '#services/control/store/database/database';
import { Prisma } from '#services/control/store/database/generated/client';
import { selectedReadings } from './selection-sql.js';
import { readSeries, type Series } from './series-store.js';

/** The series of some platforms between two times. Only the times make it count the readings again. */
export async function selectedSeries(
  tx: Transaction,
  campaign: string,
  { platform, from, to }: Pick<Selection, 'platform' | 'from' | 'to'>,
): Promise<Series[]> {
  if (from === undefined && to === undefined)
    return (await readSeries(tx, campaign)).filter((series) => platform?.includes(series.platform) ?? true);
  return tx.$queryRaw`
    SELECT platform, variable, count(*)::float8 AS count, extract(epoch FROM min(time))::float8 AS first,
      extract(epoch FROM max(time))::float8 AS last, min(depth) AS "minDepth", max(depth) AS "maxDepth"
    ${selectedReadings(campaign, { platform, from, to }, Prisma.sql`, jsonb_object_keys("values") AS variable`)}
    GROUP BY 1, 2 ORDER BY 1, 2`;
}
