import { narrowed, type Selection } from '#lib/data/selections/selection';
import type { Finding, Observation } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';
import { Prisma } from '#services/control/store/database/generated/client';
import { lastOrdinal } from './observation-store.js';
import { inReadingQueue } from './reading-queue.js';
import { selectedReadings } from './selection-sql.js';
import { readSeries, type Series } from './series-store.js';

const { sql } = Prisma;

/** Few enough that formatting them keeps nothing else waiting for long. */
const PAGE = 2000;

export type StoredObservation = Observation & { ordinal: number };
type Row = [
  number,
  string,
  string,
  number,
  number,
  number,
  number,
  Observation['values'],
  Finding[] | null,
  number | null,
];

/** Selected readings as they stood when it was made, by platform and then by time. No transaction stays open. */
export interface Extract {
  /** The series that they may belong to. */
  series: Series[];
  pages(): AsyncGenerator<StoredObservation[]>;
}

/** In the order that they were stored. */
export async function listObservations(
  tx: Transaction,
  campaign: string,
  selection: Selection,
  after: number,
  limit: number,
): Promise<StoredObservation[]> {
  const rest = sql`AND ordinal > 0 AND ordinal > ${after}::bigint`;
  return (await readPage(tx, campaign, selection, rest, sql`ordinal`, limit)).items;
}

export async function extract(tx: Transaction, campaign: string, selection: Selection): Promise<Extract> {
  const last = await lastOrdinal(tx, campaign);
  const series = (await readSeries(tx, campaign)).filter((each) => mayHold(each, selection));
  async function* pages(): AsyncGenerator<StoredObservation[]> {
    for (const platform of new Set(series.map((each) => each.platform))) {
      let after = { time: '-infinity', ordinal: 0 };
      for (let count = PAGE; count === PAGE;) {
        // The + 0 keeps the planner from the indexes by ordinal.
        const rest = sql`AND (time, ordinal) > (${after.time}::text::timestamptz, ${after.ordinal}::bigint) AND ordinal + 0 <= ${last}::bigint`;
        const own = { ...selection, platform: [platform] };
        const { items, latest } = await readPage(tx, campaign, own, rest, sql`time, ordinal`, PAGE);
        count = items.length;
        if (count === 0) break;
        after = { time: latest, ordinal: items[count - 1].ordinal };
        yield items;
      }
    }
  }
  return { series, pages };
}

function mayHold(series: Series, { platform, variable, from, to }: Selection): boolean {
  const isInTime = series.last >= (from ?? -Infinity) && series.first <= (to ?? Infinity);
  return (
    isInTime && (platform?.includes(series.platform) ?? true) && (variable?.includes(series.variable) ?? true)
  );
}

/** The page comes as one JSON text, which parses several times as fast as Prisma maps rows. */
async function readPage(
  tx: Transaction,
  campaign: string,
  selection: Selection,
  rest: Prisma.Sql,
  order: Prisma.Sql,
  limit: number,
): Promise<{ items: StoredObservation[]; latest: string }> {
  const [{ rows, latest }] = await inReadingQueue(
    () => tx.$queryRaw<{ rows: string | null; latest: string }[]>`
      SELECT json_agg(
          json_build_array(ordinal, id, platform, date_part('epoch', time), north, east, depth, "values", findings, stamp) ORDER BY ${order}
        )::text AS rows, max(time)::text AS latest
      FROM (SELECT * ${selectedReadings(campaign, selection)} ${rest} ORDER BY ${order} LIMIT ${limit}) page`,
  );
  const items = (JSON.parse(rows ?? '[]') as Row[]).map(
    ([ordinal, id, platform, time, lat, lon, depth, values, findings, stamp]) =>
      narrowed(
        {
          ordinal,
          id,
          platform,
          time,
          lat,
          lon,
          depth,
          values,
          stamp: stamp ?? undefined,
          quality: findings ? { findings } : undefined,
        },
        selection,
      ),
  );
  return { items, latest };
}

/** How many readings are selected, counting no further than `most`. */
export async function countUpTo(
  tx: Transaction,
  campaign: string,
  selection: Selection,
  most: number,
): Promise<number> {
  const [{ count }] = await inReadingQueue(
    () => tx.$queryRaw<{ count: number }[]>`
      SELECT count(*)::float8 AS count FROM (SELECT ${selectedReadings(campaign, selection)} LIMIT ${most}) selected`,
  );
  return count;
}
