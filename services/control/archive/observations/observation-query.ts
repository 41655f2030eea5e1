import type { StoredObservation } from '#lib/data/blocks/block';
import { byTime } from '#lib/data/blocks/by-time';
import type { Head } from '#lib/data/blocks/head';
import { groupBy } from '#lib/core/maps';
import type { Selection } from '#lib/data/selections/selection';
import { firstWhere } from '#lib/core/numerics/bisect';
import { clamp } from '#lib/core/numerics/scalar';
import { FLAG } from '#lib/data/quality/usable-values';
import { Selector } from '#lib/data/selections/selector';
import type { Transaction } from '#services/control/store/database/database';
import { Prisma } from '#services/control/store/database/generated/client';
import { lastOrdinal } from '../blocks/find-ids.js';
import { findHeads, mayHold, queryHeads } from '../blocks/read-blocks.js';
import { inReadingQueue, scan, selectorOf } from './scan.js';
import { readSeries, type Series } from './series-store.js';

const { sql, raw } = Prisma;

/** Few enough that formatting them keeps nothing else waiting for long. */
const PAGE = 2000;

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
  const selector = await selectorOf(tx, campaign, selection);
  // The + 0 keeps the planner from walking all the blocks in order, where another index finds the few that count.
  const order = raw(
    selector.times.length + selector.regions.length > 0 ? 'first_ordinal + 0' : 'first_ordinal',
  );
  let found: StoredObservation[] = [];
  for (let [done, most] = [after, 500]; found.length < limit && done < Infinity; most *= 2) {
    const rest = sql`${mayHold(selector)} AND last_ordinal > ${done}::bigint ORDER BY ${order} LIMIT ${most}`;
    const heads = await inReadingQueue(() => queryHeads(tx, campaign, rest));
    // Platforms' blocks interleave, so only what comes before the next block's start is known to be complete.
    const until = heads.length < most ? Infinity : Math.max(done, heads[most - 1].firstOrdinal - 1);
    const stretches = heads.map((head) => ({
      ...head,
      firstOrdinal: Math.max(head.firstOrdinal, done + 1),
    }));
    for await (const { blocks, next } of scan(tx, campaign, stretches, clamp(limit, PAGE, 4 * PAGE))) {
      const fresh = blocks.flatMap(({ block, head }) => selector.readings(block, head));
      found = found.concat(fresh.filter(({ ordinal }) => ordinal <= until));
      if (found.length < limit && next) continue;
      found = found.sort((a, b) => a.ordinal - b.ordinal).slice(0, limit);
      if (found.length === limit && found[limit - 1].ordinal < (next?.firstOrdinal ?? Infinity)) break;
    }
    done = until;
  }
  return found;
}

export async function extract(tx: Transaction, campaign: string, selection: Selection): Promise<Extract> {
  const last = await lastOrdinal(tx, campaign);
  const series = (await readSeries(tx, campaign)).filter((each) => mayBeIn(each, selection));
  const selector = await selectorOf(tx, campaign, selection);
  async function* read(heads: Head[]): ReturnType<Parameters<typeof byTime>[1]> {
    for await (const { blocks, next } of scan(tx, campaign, heads)) {
      const readings = blocks.map(({ block, head }) => selector.readings(block, head));
      yield {
        readings: ([] as StoredObservation[]).concat(...readings).filter(({ ordinal }) => ordinal <= last),
        next,
      };
    }
  }
  async function* pages(): AsyncGenerator<StoredObservation[]> {
    for (const heads of groupBy(
      await selectedHeads(tx, campaign, selector),
      ({ platform }) => platform,
    ).values())
      for await (const readings of byTime(heads, read))
        for (let start = 0; start < readings.length; start += PAGE) yield readings.slice(start, start + PAGE);
  }
  return { series, pages };
}

function mayBeIn(series: Series, { platform, variable, from, to }: Selection): boolean {
  const isInTime = series.last >= (from ?? -Infinity) && series.first <= (to ?? Infinity);
  return (
    isInTime && (platform?.includes(series.platform) ?? true) && (variable?.includes(series.variable) ?? true)
  );
}

function selectedHeads(tx: Transaction, campaign: string, selector: Selector): Promise<Head[]> {
  return inReadingQueue(() => findHeads(tx, campaign, mayHold(selector)));
}

/** Of the readings with ordinals above the one and up to the other, how many are suspect at worst, and how many failed. */
export async function countFlagged(
  tx: Transaction,
  campaign: string,
  ranges: readonly { after: number; last: number }[],
): Promise<{ suspect: number; failed: number }> {
  const counts = { suspect: 0, failed: 0 };
  if (ranges.length === 0) return counts;
  const selector = new Selector({ flag: [FLAG.suspect, FLAG.fail] });
  const test = sql`${mayHold(selector)} AND last_ordinal > ${ranges[0].after}::bigint`;
  for await (const { blocks } of scan(tx, campaign, await findHeads(tx, campaign, test)))
    for (const { block, head } of blocks)
      selector.each(block, head, (k) => {
        const ordinal = block.ordinal[k];
        if ((ranges.at(firstWhere(ranges, ({ last }) => last >= ordinal))?.after ?? Infinity) >= ordinal)
          return;
        const hasFailed = block.kinds[block.kindOf[k]].quality?.findings.some(
          ({ flag }) => flag === FLAG.fail,
        );
        counts[hasFailed ? 'failed' : 'suspect']++;
      });
  return counts;
}
