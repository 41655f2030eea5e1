import { groupBy } from '#lib/core/maps';
import { clamp } from '#lib/core/numerics/scalar';
import type { Bin } from './tuning-task.js';

/** Seconds. A vehicle's track over this long is a block in space too. A young record has shorter ones, so that it can be fitted. */
const BLOCK_TIME = { most: 300, least: 180, share: 1 / 6 };
/** A block is made longer if readings are so sparse that it would hold fewer bins. */
const FEWEST_BINS = 4;

/** The sets of bins that are each predicted from the rest. */
export function blocksOf(bins: readonly Bin[]): Bin[][] {
  const sorted = bins.toSorted(
    (a, b) => a.time - b.time || a.east - b.east || a.north - b.north || a.depth - b.depth,
  );
  const start = sorted.at(0)?.time ?? 0;
  const duration = (sorted.at(-1)?.time ?? 0) - start;
  const seconds = clamp(BLOCK_TIME.share * (duration + 1), BLOCK_TIME.least, BLOCK_TIME.most);
  // A table without times, or a burst of readings, is cut by count.
  const isTimeless = duration === 0;
  const largest = Math.ceil(isTimeless ? Math.max(3, bins.length / 40) : Math.max(60, bins.length / 8));
  return [...groupBy(sorted, ({ platform }) => platform).values()].flatMap((own) => {
    const blocks: Bin[][] = [];
    const slot = ({ time }: Bin): number => Math.floor((time - start) / seconds);
    for (const bin of own) {
      const open = blocks.at(-1) ?? [];
      const isOver = open.length >= FEWEST_BINS && slot(open[open.length - 1]) !== slot(bin);
      if (open.length === 0 || open.length >= largest || isOver) blocks.push([bin]);
      else open.push(bin);
    }
    return blocks;
  });
}
