import { entryOf } from '#lib/core/maps';
import type { Observation } from '#proto/events';
import type { PlainTransaction } from '#services/control/store/database/plain';
import { Prisma } from '#services/control/store/database/generated/client';

/** One platform's values of one variable. Readings without any values count under the variable ''. */
export interface Series {
  platform: string;
  variable: string;
  count: number;
  first: number;
  last: number;
  minDepth: number;
  maxDepth: number;
}

type Counted = Pick<Observation, 'platform' | 'time' | 'depth' | 'values'>;

/** The statement that adds stored readings to their series, or with a sign of −1 takes them out. */
export function counting(campaign: string, items: readonly Counted[], sign: 1 | -1 = 1): Prisma.Sql {
  return Prisma.sql`
    INSERT INTO series AS held
    SELECT ${campaign}, platform, variable, ${sign}::integer * count, to_timestamp(first), to_timestamp(last), "minDepth", "maxDepth"
    FROM json_to_recordset(${JSON.stringify(tally(items))}::json)
      AS part (platform text, variable text, count integer, first float8, last float8, "minDepth" float8, "maxDepth" float8)
    ON CONFLICT (campaign, platform, variable) DO UPDATE SET
      count = held.count + excluded.count,
      first_time = least(held.first_time, excluded.first_time), last_time = greatest(held.last_time, excluded.last_time),
      min_depth = least(held.min_depth, excluded.min_depth), max_depth = greatest(held.max_depth, excluded.max_depth)`;
}

export function readSeries(tx: PlainTransaction, campaign: string): Promise<Series[]> {
  return tx.$queryRaw`
    SELECT platform, variable, count::float8, extract(epoch FROM first_time)::float8 AS first,
      extract(epoch FROM last_time)::float8 AS last, min_depth AS "minDepth", max_depth AS "maxDepth"
    FROM series WHERE campaign = ${campaign} AND count > 0 ORDER BY platform, variable`;
}

function tally(items: readonly Counted[]): Series[] {
  const platforms = new Map<string, Map<string, Series>>();
  for (const { platform, time, depth, values } of items) {
    const own = entryOf(platforms, platform, () => new Map<string, Series>());
    const variables = Object.keys(values);
    for (const variable of variables.length > 0 ? variables : ['']) {
      const series = own.get(variable);
      if (series) {
        series.count++;
        series.first = Math.min(series.first, time);
        series.last = Math.max(series.last, time);
        series.minDepth = Math.min(series.minDepth, depth);
        series.maxDepth = Math.max(series.maxDepth, depth);
      } else {
        const extent = { first: time, last: time, minDepth: depth, maxDepth: depth };
        own.set(variable, { platform, variable, count: 1, ...extent });
      }
    }
  }
  return [...platforms.values()].flatMap((own) => [...own.values()]);
}
