import { logDepth } from '../covariance.js';
import type { Bin } from './tuning-task.js';

/** A bin is revisited if another lies within this share of L and this much ln(depth + 0.5), at another time. */
const NEAR = { lateral: 1 / 50, height: 0.5 };
/** That is: so many seconds away, and this share of the record. */
const LATER = { seconds: 600, share: 1 / 20 };
/** With this share of the bins revisited, the readings alone decide. */
const ENOUGH = 0.3;
/** Metres that the field may be taken to drift during a record with no revisits. */
const UNSEEN_DRIFT = 300;

/**
 * The greatest drift, in metres a second, that a fit may give the field. Along a track that never returns, a change in time
 * looks just like a change in space, and a fit that took it for one would forget the first lanes of a lake's bed.
 */
export function fastestDrift(bins: readonly Bin[], extent: number): number {
  if (bins.length === 0) return Infinity;
  const times = bins.map(({ time }) => time);
  const heights = bins.map(({ depth }) => logDepth(depth));
  const span = Math.max(...times) - Math.min(...times);
  const [reach, gap] = [NEAR.lateral * extent, Math.max(LATER.seconds, LATER.share * span)];
  const revisited = bins.filter((a, i) =>
    bins.some(
      (b, j) =>
        Math.abs(a.time - b.time) > gap &&
        (a.east - b.east) ** 2 + (a.north - b.north) ** 2 < reach * reach &&
        Math.abs(heights[i] - heights[j]) < NEAR.height,
    ),
  );
  return UNSEEN_DRIFT / (span * Math.max(0, 1 - revisited.length / bins.length / ENOUGH) ** 2);
}
