import type { BinView } from '#lib/api/data-views';
import { isoTime } from '#lib/api/views';
import type { Selection } from '#lib/data/selections/selection';
import { refuse } from '#lib/core/schema/problems';
import type { Transaction } from '#services/control/store/database/database';
import { Prisma } from '#services/control/store/database/generated/client';
import { inReadingQueue } from './reading-queue.js';
import { eastNear, isSelectedValue, selectedReadings } from './selection-sql.js';

const { sql } = Prisma;
const MAX_BINS = 100_000;

/** Seconds and metres. Bins start at their multiples. With neither, each series is one bin. */
export interface BinSizes {
  timeBin?: number;
  depthBin?: number;
}

/** `meridian` is any longitude near the readings, about which theirs are averaged. */
export async function binObservations(
  tx: Transaction,
  campaign: string,
  selection: Selection,
  { timeBin, depthBin }: BinSizes,
  meridian: number,
): Promise<BinView[]> {
  // The nudge puts 0.3 into the bin of 0.1 that starts there.
  const binOf = (value: Prisma.Sql, size: number | undefined): Prisma.Sql =>
    size ? sql`floor(${value} / ${size}::float8 + 1e-9) * ${size}::float8` : sql`NULL::float8`;
  const values = sql`JOIN LATERAL jsonb_each("values") AS entry (variable, value) ON ${isSelectedValue(selection)}`;
  const rows = await inReadingQueue(
    () => tx.$queryRaw<(Omit<BinView, 'time'> & { time: number | null })[]>`
      SELECT platform, variable, ${binOf(sql`date_part('epoch', time)`, timeBin)} AS time, ${binOf(sql`depth`, depthBin)} AS depth,
        avg(north) AS lat, avg(${eastNear(meridian)}) AS lon, count(*)::float8 AS count, avg(value::float8) AS mean,
        stddev_samp(value::float8) AS sd, min(value::float8) AS min, max(value::float8) AS max
      ${selectedReadings(campaign, { ...selection, flag: undefined }, values)}
      GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4 LIMIT ${MAX_BINS + 1}`,
  );
  if (rows.length > MAX_BINS)
    refuse([timeBin ? 'timeBin' : 'depthBin'], `gives over ${MAX_BINS} bins. Widen them, or select less.`);
  return rows.map((row) => ({
    ...row,
    time: row.time === null ? null : isoTime(row.time),
    depth: row.depth === null ? null : Number(row.depth.toPrecision(12)),
    lon: row.lon > 180 ? row.lon - 360 : row.lon < -180 ? row.lon + 360 : row.lon,
  }));
}
