import type { BinView } from '#lib/api/data-views';
import { isoTime } from '#lib/api/views';
import { nearLongitude } from '#lib/core/geo/earth';
import { groupBy } from '#lib/core/maps';
import { refuse } from '#lib/core/schema/problems';
import { type Bin, Bins, type BinSizes } from '#lib/data/selections/bins';
import type { Selection } from '#lib/data/selections/selection';
import type { Transaction } from '#services/control/store/database/database';
import { findHeads, inPages, loadTallies, mayHold } from '../blocks/read-blocks.js';
import { inReadingQueue, scan, selectorOf } from './scan.js';
import { readSeries, type Series } from './series-store.js';

const MAX_BINS = 100_000;
/** How many readings' tallies are read at a time. */
const PAGE = { totals: 200_000, profile: 40_000 };

/** `meridian` is any longitude near the readings, about which theirs are averaged. */
export async function binObservations(
  tx: Transaction,
  campaign: string,
  selection: Selection,
  sizes: BinSizes,
  meridian: number,
): Promise<BinView[]> {
  const { timeBin, depthBin } = sizes;
  return (await gather(tx, campaign, selection, sizes, meridian)).map(({ platform, time, depth, tally }) => {
    const { variable, count, mean, squares, min, max } = tally;
    return {
      platform,
      variable,
      time: timeBin ? isoTime(time * timeBin) : null,
      depth: depthBin ? Number((depth * depthBin).toPrecision(12)) : null,
      lat: tally.lat / count,
      lon: nearLongitude(tally.lon / count),
      count,
      mean,
      sd: count > 1 ? Math.sqrt(squares / (count - 1)) : null,
      min,
      max,
    };
  });
}

/** The series of some platforms between two times. Only the times make it count the values again. */
export async function selectedSeries(
  tx: Transaction,
  campaign: string,
  { platform, from, to }: Pick<Selection, 'platform' | 'from' | 'to'>,
): Promise<Series[]> {
  if (from === undefined && to === undefined)
    return (await readSeries(tx, campaign)).filter((series) => platform?.includes(series.platform) ?? true);
  return (await gather(tx, campaign, { platform, from, to }, {}, 0)).map((bin) => {
    const { variable, count, first, last, minDepth, maxDepth } = bin.tally;
    return { platform: bin.platform, variable, count, first, last, minDepth, maxDepth };
  });
}

/** A block that falls wholly into one bin, or whose cells of depth do, is not read. */
async function gather(
  tx: Transaction,
  campaign: string,
  selection: Selection,
  sizes: BinSizes,
  meridian: number,
): Promise<Bin[]> {
  const selector = await selectorOf(tx, campaign, selection);
  const bins = new Bins(selector, sizes, meridian);
  const checkSize = (): void => {
    if (bins.size > MAX_BINS && (sizes.timeBin ?? sizes.depthBin))
      refuse(
        [sizes.timeBin ? 'timeBin' : 'depthBin'],
        `gives over ${MAX_BINS} bins. Widen them, or select less.`,
      );
  };
  const heads = groupBy(await inReadingQueue(() => findHeads(tx, campaign, mayHold(selector))), (head) =>
    bins.shortcut(head),
  );
  for await (const { blocks } of scan(tx, campaign, heads.get(undefined) ?? [])) {
    for (const { block, head } of blocks) bins.addReadings(block, head);
    checkSize();
  }
  for (const column of ['totals', 'profile'] as const)
    for (const page of inPages(heads.get(column) ?? [], PAGE[column])) {
      const tallies = await inReadingQueue(() => loadTallies(tx, campaign, page, column));
      page.forEach((head, k) => bins.addTallies(head, tallies[k]));
      checkSize();
    }
  return (await readSeries(tx, campaign)).flatMap(({ platform, variable }) => bins.of(platform, variable));
}
