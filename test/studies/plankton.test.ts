import { expect, it } from 'vitest';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { coverage, mean, PLANTED, replicate } from '../support/plankton.js';

// With the campaign's own parameters, which is quick. test/bench/plankton.js fits them, over more replicates.
it(
  'holds the truth in 85 to 95% of its 90% intervals, and finds the planted gain and offset',
  { timeout: 600_000 },
  () => {
    // As the analyst's thread does.
    accelerate();
    const replicates = Array.from({ length: 5 }, (_, seed) => replicate(seed, 'none'));
    for (const statistic of ['upper', 'lower', 'biomass']) {
      const share = coverage(replicates, (trial) => trial.statistic === statistic);
      expect(Math.abs(share - 0.9), `${statistic}: ${share}`).toBeLessThanOrEqual(0.05);
    }
    for (const { line } of replicates) {
      expect(Math.abs(line.gain - PLANTED.gain)).toBeLessThan(3 * line.gainError);
      expect(Math.abs(line.offset - PLANTED.offset)).toBeLessThan(3 * line.offsetError);
    }
    expect(Math.abs(mean(replicates.map(({ line }) => line.gain)) - PLANTED.gain)).toBeLessThan(0.1);
    expect(Math.abs(mean(replicates.map(({ line }) => line.offset)) - PLANTED.offset)).toBeLessThan(0.4);
  },
);
