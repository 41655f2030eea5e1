// Earlier releases kept a row for each reading. Those rows are moved into blocks a step at a time, and where the last
// step ended is the last ordinal among the blocks. So the work can be stopped anywhere, and replicas can share it.
import type { ClientBase } from 'pg';
import type { StoredObservation } from '#lib/data/blocks/block';
import type { Finding } from '#proto/events';
import { Prisma } from '#services/control/store/database/generated/client';
import { lockSchema } from '#services/control/store/database/migrate';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import type { PlainTransaction } from '#services/control/store/database/plain';
import { findIds, lastOrdinal } from './find-ids.js';
import { addition } from './write-blocks.js';

const STEP = 50_000;
/** Milliseconds. */
const TELL_EVERY = 5000;

type Tell = (message: string) => void;
type Row = [
  number,
  string,
  string,
  number,
  number,
  number,
  number,
  Record<string, number | null>,
  Finding[] | null,
  number | null,
];

/** Each step is a transaction. */
export async function packRows(
  client: ClientBase & { begin: () => Promise<unknown> },
  tell?: Tell,
): Promise<void> {
  const inTurn = async <T>(step: () => Promise<T>): Promise<T | undefined> => {
    await client.begin();
    const result =
      (await hasRows(client)) && (await lockSchema(client), await hasRows(client)) ? await step() : undefined;
    await client.query('COMMIT');
    return result;
  };
  await pack(client, inTurn, tell);
}

/** Within the caller's transaction. */
export function packRowsAtOnce(client: ClientBase, tell?: Tell): Promise<void> {
  return pack(client, async (step) => ((await hasRows(client)) ? step() : undefined), tell);
}

async function pack(
  client: ClientBase,
  inTurn: <T>(step: () => Promise<T>) => Promise<T | undefined>,
  tell: Tell | undefined,
): Promise<void> {
  const tx = {
    $queryRaw: async (strings: TemplateStringsArray, ...parameters: unknown[]) => {
      const { text, values } = Prisma.sql(strings, ...parameters);
      return (await client.query(text, values)).rows as unknown;
    },
  } as PlainTransaction;
  const counts = await inTurn(
    () => tx.$queryRaw<{ campaign: string; count: number; packed: number }[]>`
      SELECT campaign, count(*)::float8 AS count,
        (SELECT coalesce(sum(count), 0)::float8 FROM reading_blocks WHERE campaign = old.campaign) AS packed
      FROM unpacked_observations old GROUP BY campaign`,
  );
  if (!counts) return;
  const total = counts.reduce((sum, { count }) => sum + count, 0);
  let [done, toldAt] = [counts.reduce((sum, { packed }) => sum + packed, 0), -Infinity];
  for (const { campaign } of counts)
    for (let moved = STEP; moved === STEP; done += moved) {
      if (total > STEP && performance.now() - toldAt > TELL_EVERY) {
        toldAt = performance.now();
        tell?.(`Upgrading the stored readings: ${done} of ${total}. It is safe to stop.`);
      }
      moved = (await inTurn(() => packSome(tx, campaign))) ?? 0;
    }
  await inTurn(() => client.query('DROP TABLE unpacked_observations; ANALYZE reading_blocks, reading_keys'));
}

async function hasRows(client: ClientBase): Promise<boolean> {
  // Not by to_regclass, whose cache may not yet know that another replica has dropped it.
  const tables =
    "SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'unpacked_observations'";
  return (await client.query(tables)).rowCount === 1;
}

async function packSome(tx: PlainTransaction, campaign: string): Promise<number> {
  const [{ rows }] = await tx.$queryRaw<{ rows: Row[] | null }[]>`
    SELECT json_agg(json_build_array(ordinal, id, platform, date_part('epoch', time), lat, lon, depth, "values", findings, stamp)) AS rows
    FROM (
      SELECT * FROM unpacked_observations
      WHERE ${ofCampaign(campaign)} AND ordinal > ${await lastOrdinal(tx, campaign)}::bigint ORDER BY ordinal LIMIT ${STEP}
    ) page`;
  if (!rows) return 0;
  const readings = rows.map(
    ([ordinal, id, platform, time, lat, lon, depth, values, findings, stamp]): StoredObservation => ({
      ordinal,
      id,
      platform,
      time,
      lat,
      lon,
      depth,
      values: asNumbers(values),
      quality: findings ? { findings } : undefined,
      stamp: stamp ?? undefined,
    }),
  );
  const { uses } = await findIds(
    tx,
    campaign,
    readings.map(({ id }) => id),
  );
  await tx.$queryRaw`WITH ${addition(campaign, readings, uses).statements} SELECT`;
  return readings.length;
}

/** JSON made null of what was no number. */
function asNumbers(values: Record<string, number | null>): Record<string, number> {
  for (const name in values) values[name] ??= NaN;
  return values as Record<string, number>;
}
