import { NotFound } from '#lib/core/refusals';
import { Block } from '#lib/data/blocks/block';
import { flagBits, type Head, type Stretch } from '#lib/data/blocks/head';
import { type Tally, unpackTallies } from '#lib/data/blocks/tallies';
import type { Bounds } from '#lib/data/formats/data-file';
import type { Selector } from '#lib/data/selections/selector';
import { Prisma } from '#services/control/store/database/generated/client';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import type { PlainTransaction } from '#services/control/store/database/plain';

const { sql, join, raw } = Prisma;

/** Heads to a query, and readings to a page of blocks: few enough that no page keeps a command waiting. */
const PAGE = { heads: 2000, readings: 8000 };
/** Beyond this many ranges or boxes, the query takes only the one that holds them all. */
const MOST_TESTS = 12;

export const HEAD_COLUMNS =
  raw(`platform, first_ordinal::float8 AS "firstOrdinal", last_ordinal::float8 AS "lastOrdinal",
  count, first_time AS first, last_time AS last, south, north, west, east, min_depth AS "minDepth", max_depth AS "maxDepth",
  variables, flags, totals IS NOT NULL AS "isSealed"`);

/** `rest` follows WHERE and a test of the campaign. Rows come as one JSON text, since Prisma is slow to map them. */
export async function queryHeads(tx: PlainTransaction, campaign: string, rest: Prisma.Sql): Promise<Head[]> {
  const [{ heads }] = await tx.$queryRaw<{ heads: string | null }[]>`
    SELECT json_agg(head)::text AS heads
    FROM (SELECT ${HEAD_COLUMNS} FROM reading_blocks WHERE ${ofCampaign(campaign)} ${rest}) head`;
  return JSON.parse(heads ?? '[]') as Head[];
}

/** Those of the blocks that may hold a selected reading, by platform and ordinal. */
export async function findHeads(tx: PlainTransaction, campaign: string, test: Prisma.Sql): Promise<Head[]> {
  const heads: Head[] = [];
  for (let count = PAGE.heads; count === PAGE.heads;) {
    const last = heads.at(-1);
    const after = last
      ? sql`AND (platform, last_ordinal) > (${last.platform}, ${last.lastOrdinal}::bigint)`
      : Prisma.empty;
    const page = await queryHeads(
      tx,
      campaign,
      sql`${test} ${after} ORDER BY platform, last_ordinal LIMIT ${PAGE.heads}`,
    );
    count = page.length;
    // The last of the page before may have been joined to this one since.
    if (last && page.at(0)?.platform === last.platform && page[0].firstOrdinal <= last.lastOrdinal)
      page[0] = { ...page[0], firstOrdinal: last.lastOrdinal + 1, isSealed: false };
    heads.push(...page);
  }
  return heads;
}

/** Tests, each after an AND, that a block passes if it may hold a selected reading. */
export function mayHold({ selection, times, depths, regions }: Selector): Prisma.Sql {
  const { platform, variable, flag, positions } = selection;
  const anyOf = (tests: Prisma.Sql[]): Prisma.Sql => sql`(${join([sql`false`, ...tests], ' OR ')})`;
  const hull = (ranges: [number, number][]): [number, number] => [
    Math.min(...ranges.map(([low]) => low)),
    Math.max(...ranges.map(([, high]) => high)),
  ];
  const overlaps = (low: string, high: string) => (ranges: [number, number][]) => {
    const [from, to] = hull(ranges).map(String);
    return sql`${raw(high)} >= ${from}::float8 AND ${raw(low)} <= ${to}::float8`;
  };
  const touches = (list: Selector['regions'][number]): Prisma.Sql => {
    const boxes = list.flatMap((region) => region.boxes);
    const spans = boxes.map(({ west, east, south, north }): [number, number][] => [
      [west, east],
      [south, north],
    ]);
    const tested =
      spans.length > MOST_TESTS ? [[0, 1].map((axis) => hull(spans.map((span) => span[axis])))] : spans;
    return anyOf(
      tested.map(([[west, east], [south, north]]) => {
        const box = sql`${boxText({ west, east, south, north })}::box`;
        return sql`box(point(west, south), point(east, north)) && ${box} AND ${box} && ANY(legs)`;
      }),
    );
  };
  const tests = [
    platform && (platform.length === 1 ? sql`platform = ${platform[0]}` : sql`platform = ANY(${platform})`),
    ...times.map(overlaps('first_time', 'last_time')),
    ...depths.map(overlaps('min_depth', 'max_depth')),
    ...(positions === 'corrected' ? [] : regions.map(touches)),
    variable && sql`variables && ${variable}::text[]`,
    flag && sql`flags & ${flagBits(flag)}::integer <> 0`,
  ].filter((test) => test !== undefined);
  return sql`AND ${join([sql`count > 0`, ...tests], ' AND ')}`;
}

export function boxText({ west, south, east, north }: Bounds): string {
  return `(${west},${south}),(${east},${north})`;
}

/** The blocks that these stretches are now in. */
export async function loadBlocks(
  tx: PlainTransaction,
  campaign: string,
  stretches: readonly Stretch[],
): Promise<(Stretch & { block: Block; isSealed: boolean })[]> {
  type Row = { first: number; last: number; isSealed: boolean; ids: string; content: string };
  const columns = sql`first_ordinal::float8 AS first, last_ordinal::float8 AS last, totals IS NOT NULL AS "isSealed", ids, content::text`;
  return (await load<Row>(tx, campaign, stretches, columns)).map(
    ({ n, first, last, isSealed, ids, content }) => {
      const { platform } = stretches[n];
      const block = new Block(platform, { ids, content: fromHex(content) });
      return { platform, firstOrdinal: first, lastOrdinal: last, isSealed, block };
    },
  );
}

/** Of sealed blocks. */
export async function loadTallies(
  tx: PlainTransaction,
  campaign: string,
  heads: readonly Head[],
  column: 'totals' | 'profile',
): Promise<Tally[][]> {
  // The variables are read again, since a withdrawal may have changed their numbers.
  const columns = sql`to_json(variables)::text AS variables, ${raw(column)}::text AS tallies`;
  const rows = await load<{ variables: string; tallies: string }>(tx, campaign, heads, columns);
  return rows.map(({ variables, tallies }) =>
    unpackTallies(fromHex(tallies), JSON.parse(variables) as string[]),
  );
}

async function load<Row>(
  tx: PlainTransaction,
  campaign: string,
  stretches: readonly Stretch[],
  columns: Prisma.Sql,
): Promise<(Row & { n: number })[]> {
  if (stretches.length === 0) return [];
  const wanted = stretches.map(({ platform, lastOrdinal }, n) => ({ n, platform, ordinal: lastOrdinal }));
  // Only the key's index gives this order, so the planner has no other choice.
  const rows = await tx.$queryRaw<(Row & { n: number })[]>`
    SELECT n, ${columns} FROM json_to_recordset(${JSON.stringify(wanted)}::json) AS wanted (n integer, platform text, ordinal bigint),
    LATERAL (
      SELECT * FROM reading_blocks
      WHERE ${ofCampaign(campaign)} AND (platform, last_ordinal) >= (wanted.platform, wanted.ordinal)
      ORDER BY platform, last_ordinal LIMIT 1
    ) block`;
  if (rows.length < stretches.length)
    throw new NotFound(`The campaign "${campaign}" was deleted while it was read.`);
  return rows;
}

export function* inPages(heads: readonly Head[], readings = PAGE.readings): Generator<Head[]> {
  for (let start = 0, end = 0; start < heads.length; start = end) {
    // A small block costs as much as a row does.
    for (let count = 0; end < heads.length && count < readings;) count += 16 + heads[end++].count;
    yield heads.slice(start, end);
  }
}

/** Prisma would turn bytes into base64 and back. */
function fromHex(text: string): Uint8Array {
  return Buffer.from(text.slice(2), 'hex');
}
