import { groupBy } from '#lib/core/maps';
import { Block, type StoredObservation } from '#lib/data/blocks/block';
import { type Head, headOf, legsOf, type Stretch } from '#lib/data/blocks/head';
import { IdKeys } from '#lib/data/blocks/id-keys';
import { cellHeight, packTallies, talliesOf, totalsOf } from '#lib/data/blocks/tallies';
import { Prisma } from '#services/control/store/database/generated/client';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import type { PlainTransaction } from '#services/control/store/database/plain';
import { boxText, inPages, loadBlocks, queryHeads } from './read-blocks.js';

const { sql } = Prisma;

/** A larger block is cheaper to keep and to export, and a smaller one to find a place in or to change. */
export const FULL = 256;
/** A block with fewer readings is joined to those that follow it. */
const SEALED = 64;

interface Entry {
  head: Head;
  block: Block;
}

/**
 * The common table expressions that add new readings, which are in the order of their ordinals. `uses` counts the blocks
 * under their stems' keys. `loose` are the platforms that get a small block.
 */
export function addition(
  campaign: string,
  readings: readonly StoredObservation[],
  uses: Map<number, number>,
): { statements: Prisma.Sql; loose: string[] } {
  const entries = [...groupBy(readings, ({ platform }) => platform).values()].flatMap((own) => {
    const size = Math.ceil(own.length / Math.ceil(own.length / FULL));
    return Array.from({ length: Math.ceil(own.length / size) }, (_, k) => {
      const part = own.slice(k * size, (k + 1) * size);
      const [{ platform, ordinal: firstOrdinal }, { ordinal: lastOrdinal }] = [
        part[0],
        part[part.length - 1],
      ];
      return {
        ...entryOf({ platform, firstOrdinal, lastOrdinal }, part, false),
        ids: part.map(({ id }) => id),
      };
    });
  });
  const idKeys = new IdKeys(campaign);
  const filed = entries.map(({ head, ids }) => ({
    platform: head.platform,
    ordinal: head.lastOrdinal,
    keys: `{${idKeys.toFile(ids, head.isSealed ? uses : undefined).join()}}`,
  }));
  return {
    statements: sql`blocks AS (${insertion(campaign, entries)}), keys AS (
      INSERT INTO reading_keys SELECT unnest(keys), ordinal, ${campaign}, platform
      FROM json_to_recordset(${JSON.stringify(filed)}::json) AS filed (platform text, ordinal bigint, keys bigint[]))`,
    loose: entries.flatMap(({ head }) => (head.isSealed ? [] : head.platform)),
  };
}

/** Changes the readings of the blocks that these stretches are in. `change` returns the same list to leave one alone. */
export async function rewriteBlocks(
  tx: PlainTransaction,
  campaign: string,
  heads: readonly Head[],
  change: (readings: StoredObservation[]) => StoredObservation[],
): Promise<void> {
  for (const page of inPages(heads)) {
    const entries = (await loadBlocks(tx, campaign, page)).flatMap(({ block, isSealed, ...stretch }) => {
      const before = block.readings();
      const after = change(before);
      return after === before ? [] : entryOf(stretch, after, isSealed);
    });
    await replace(tx, campaign, entries);
  }
}

/** Joins the small blocks that these platforms have had since their last sealed one. */
export async function joinLoose(
  tx: PlainTransaction,
  campaign: string,
  platforms: readonly string[],
): Promise<void> {
  for (const platform of platforms) {
    const own = sql`${ofCampaign(campaign)} AND platform = ${platform}`;
    const heads = await queryHeads(
      tx,
      campaign,
      sql`AND platform = ${platform} AND last_ordinal > coalesce((
        SELECT last_ordinal FROM reading_blocks WHERE ${own} AND totals IS NOT NULL ORDER BY last_ordinal DESC LIMIT 1), 0)
      ORDER BY last_ordinal`,
    );
    if (heads.length < 2) continue;
    const groups: { stretch: Stretch; readings: StoredObservation[] }[] = [];
    for (const { block, firstOrdinal, lastOrdinal } of await loadBlocks(tx, campaign, heads)) {
      if ((groups.at(-1)?.readings.length ?? FULL) >= FULL)
        groups.push({ stretch: { platform, firstOrdinal, lastOrdinal }, readings: [] });
      const { stretch, readings } = groups[groups.length - 1];
      stretch.lastOrdinal = lastOrdinal;
      readings.push(...block.readings());
    }
    await replace(
      tx,
      campaign,
      groups.map(({ stretch, readings }) => entryOf(stretch, readings, false)),
    );
  }
}

function entryOf(stretch: Stretch, readings: readonly StoredObservation[], wasSealed: boolean): Entry {
  const block = Block.of(stretch.platform, readings);
  return { head: headOf(block, stretch, wasSealed || block.count >= SEALED), block };
}

/** In place of all that is within their ranges. An emptied block stays, so that no ordinal is given out twice. */
async function replace(tx: PlainTransaction, campaign: string, entries: readonly Entry[]): Promise<void> {
  if (entries.length === 0) return;
  const ranges = entries.map(({ head }) => ({
    platform: head.platform,
    first: head.firstOrdinal,
    last: head.lastOrdinal,
  }));
  // By row address, since a join on ranges would scan the campaign's blocks while statistics lag.
  await tx.$executeRaw`
    DELETE FROM reading_blocks WHERE ctid = ANY(ARRAY(
      SELECT found.ctid FROM json_to_recordset(${JSON.stringify(ranges)}::json) AS old (platform text, first bigint, last bigint),
      LATERAL (
        SELECT ctid FROM reading_blocks
        WHERE ${ofCampaign(campaign)} AND platform = old.platform AND last_ordinal BETWEEN old.first AND old.last OFFSET 0
      ) found))`;
  await tx.$executeRaw`${insertion(campaign, entries)}`;
}

/** The bytes of all the blocks go as one parameter, and each row says where its own are. */
function insertion(campaign: string, entries: readonly Entry[]): Prisma.Sql {
  const parts: Uint8Array[] = [];
  let end = 1;
  const span = (bytes: Uint8Array): number[] => (
    parts.push(bytes),
    [(end += bytes.length) - bytes.length, bytes.length]
  );
  const rows = entries.map(({ head, block }) => {
    const profile = head.isSealed ? talliesOf(block, cellHeight(head)) : undefined;
    return {
      ...head,
      legs: `{${legsOf(block).map(boxText).join(';')}}`,
      totals: profile && span(packTallies(totalsOf(profile), head.variables)),
      profile: profile && span(packTallies(profile, head.variables)),
      ids: span(Buffer.from(block.packed.ids)),
      content: span(block.packed.content),
    };
  });
  const part = (name: string): Prisma.Sql => Prisma.raw(`substr(bytes, ${name}[1], ${name}[2])`);
  return sql`
    INSERT INTO reading_blocks
    SELECT "firstOrdinal", "lastOrdinal", first, last, south, north, west, east, "minDepth", "maxDepth", count, flags,
      ${campaign}, platform, variables, legs, ${part('totals')}, ${part('profile')}, convert_from(${part('ids')}, 'UTF8'), ${part('content')}
    FROM (SELECT ${Buffer.concat(parts)}::bytea) AS given (bytes), json_to_recordset(${JSON.stringify(rows)}::json) AS block (
      "firstOrdinal" bigint, "lastOrdinal" bigint, first float8, last float8, south float8, north float8, west float8, east float8,
      "minDepth" float8, "maxDepth" float8, count integer, flags integer, platform text, variables text[], legs box[],
      totals integer[], profile integer[], ids integer[], content integer[])`;
}
