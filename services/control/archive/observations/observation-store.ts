import { areDifferent } from '#lib/data/quality/reused-ids';
import type { Observation } from '#proto/events';
import type { PlainTransaction } from '#services/control/store/database/plain';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import { countInSeries } from './series-store.js';

/** Those that are not stored yet, and those whose ids are taken by other readings. Of several with one id, the first has it. */
export async function unstored(
  tx: PlainTransaction,
  campaign: string,
  items: readonly Observation[],
): Promise<{ fresh: Observation[]; clashing: Observation[] }> {
  if (items.length === 0) return { fresh: [], clashing: [] };
  // A look-up per id. Left to itself on a table that is growing fast, the planner scans the campaign.
  const taken = await tx.$queryRaw<{ id: string }[]>`
    SELECT o.id FROM json_array_elements_text(${JSON.stringify(items.map(({ id }) => id))}::json) AS wanted,
      LATERAL (SELECT id FROM observations WHERE ${ofCampaign(campaign)} AND id = wanted LIMIT 1) o`;
  const known = await contentOf(tx, campaign, taken);
  const [fresh, clashing]: Observation[][] = [[], []];
  for (const item of items) {
    const holder = known.get(item.id);
    if (!holder) known.set(item.id, fresh[fresh.push(item) - 1]);
    else if (areDifferent(item, holder)) clashing.push(item);
  }
  return { fresh, clashing };
}

async function contentOf(
  tx: PlainTransaction,
  campaign: string,
  taken: { id: string }[],
): Promise<Map<string, Observation>> {
  if (taken.length === 0) return new Map();
  // Only the key's index gives this order. Asked for an equal id, the planner may walk the campaign by another.
  const [{ rows }] = await tx.$queryRaw<{ rows: string }[]>`
    SELECT json_agg(o)::text AS rows FROM json_array_elements_text(${JSON.stringify(taken.map(({ id }) => id))}::json) AS wanted,
      LATERAL (
        SELECT id, coalesce(stamp, date_part('epoch', time)) AS time, lat, lon, "values"
        FROM observations WHERE ${ofCampaign(campaign)} AND id >= wanted ORDER BY id LIMIT 1
      ) o`;
  return new Map((JSON.parse(rows) as Observation[]).map((row) => [row.id, row]));
}

export async function insertObservations(
  tx: PlainTransaction,
  campaign: string,
  items: readonly Observation[],
): Promise<void> {
  // One statement, and a parameter per column: ten times as fast as createMany, and no JSON object per row to parse.
  const json = (cell: (item: Observation) => unknown): string => JSON.stringify(items.map(cell));
  const numbers = (cell: (item: Observation) => number | 'NULL'): string => `{${items.map(cell).join()}}`;
  await tx.$executeRaw`
    INSERT INTO observations (campaign, id, platform, time, lat, lon, depth, "values", findings, stamp)
    SELECT ${campaign}, id, platform, to_timestamp(time), lat, lon, depth, "values", findings, stamp
    FROM ROWS FROM (
      json_array_elements_text(${json(({ id }) => id)}::json),
      json_array_elements_text(${json(({ platform }) => platform)}::json),
      unnest(${numbers(({ time }) => time)}::float8[]),
      unnest(${numbers(({ lat }) => lat)}::float8[]),
      unnest(${numbers(({ lon }) => lon)}::float8[]),
      unnest(${numbers(({ depth }) => depth)}::float8[]),
      jsonb_array_elements(${json(({ values }) => values)}::jsonb),
      jsonb_array_elements(${json(({ quality }) => quality?.findings ?? [])}::jsonb),
      unnest(${numbers(({ stamp }) => stamp ?? 'NULL')}::float8[])
    ) AS item (id, platform, time, lat, lon, depth, "values", findings, stamp)`;
  await countInSeries(tx, campaign, items);
}

export async function withdrawObservations(
  tx: PlainTransaction,
  campaign: string,
  ids: string[],
): Promise<void> {
  if (ids.length === 0) return;
  const withdrawn = await tx.$queryRaw<Observation[]>`
    DELETE FROM observations WHERE ${ofCampaign(campaign)} AND id = ANY(${ids})
    RETURNING platform, extract(epoch FROM time)::float8 AS time, depth, "values"`;
  await countInSeries(tx, campaign, withdrawn, -1);
}

export async function updateFindings(
  tx: PlainTransaction,
  campaign: string,
  items: readonly Observation[],
): Promise<void> {
  if (items.length === 0) return;
  await tx.$executeRaw`
    UPDATE observations SET findings = item.quality -> 'findings'
    FROM json_to_recordset(${JSON.stringify(items)}::json) AS item (id text, quality jsonb)
    WHERE ${ofCampaign(campaign)} AND observations.id = item.id`;
}

/** Observations are numbered as they are stored. */
export async function lastOrdinal(tx: PlainTransaction, campaign: string): Promise<number> {
  const [{ last }] = await tx.$queryRaw<{ last: number }[]>`
    SELECT coalesce(max(ordinal), 0)::float8 AS last FROM observations WHERE ${ofCampaign(campaign)}`;
  return last;
}
