import { withScratch } from '#lib/core/numerics/arena';
import { cholesky, solveLower, solveUpper } from '#lib/core/numerics/cholesky';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Kriging } from '../kriging/kriging.js';
import type { Site } from '../kriging/site.js';
import type { Miss } from '../skill.js';

/** Seconds. A vehicle's track over this long is a block in space too. */
const BLOCK_TIME = 300;
const FEWEST_BLOCKS = 10;

/** The sizes of the blocks that sites in order of time fall into. */
function blockSizes(sites: readonly Site[]): number[] {
  const largest = Math.ceil(sites.length / FEWEST_BLOCKS);
  const sizes: number[] = [];
  let first = 0;
  sites.forEach((_, k) => {
    if (k + 1 < sites.length && k + 1 - first < largest && sites[k + 1].time - sites[first].time < BLOCK_TIME)
      return;
    sizes.push(k + 1 - first);
    first = k + 1;
  });
  return sizes;
}

/**
 * Predicts each block from all the others, with one factor. With P = (Σ + R)⁻¹ and a = P(y − μ), block B's errors are
 * P[B, B]⁻¹a[B], and their covariance is P[B, B]⁻¹.
 */
export function crossValidate(kriging: Kriging): Miss[] {
  const { lower, sites } = kriging.factor;
  const weights = withScratch((scratch) => kriging.weights(scratch).values().slice());
  let first = 0;
  return blockSizes(sites).flatMap((size) =>
    withScratch((scratch) => {
      const rest = sites.length - first;
      const columns = solveLower(lower.block(first, first, rest, rest), identity(scratch.zeros(rest, size)));
      const precision = cholesky(scratch.zeros(size, size).addProduct(columns.T, columns));
      const covariance = solveUpper(precision, solveLower(precision, identity(scratch.zeros(size, size))));
      const errors = scratch
        .zeros(size)
        .addProduct(covariance, scratch.vector(weights.subarray(first, first + size)));
      first += size;
      return Array.from(errors.values(), (error, k) => ({ error, variance: covariance.get(k, k) }));
    }),
  );
}

function identity(zeros: Matrix): Matrix {
  for (let k = 0; k < zeros.columns; k++) zeros.set(k, k, 1);
  return zeros;
}
