import { InputError } from '#lib/input-error';
import { bernoulliVarianceReduction, standardThreshold } from './excursion.js';
import type { Estimate } from './estimate.js';

/** The worth of a design, from the variance that it would remove at each node. Larger is better. */
type Gain = (removed: Float64Array) => number;

/** Beyond this many standard deviations from the threshold, a node's BV is under 1e-9. */
const DECIDED = 6;

/** IBV − EIBV: the expected fall in integrated Bernoulli variance. */
function eibv({ mean, variance }: Estimate, threshold: number | undefined): Gain {
  if (threshold === undefined) throw new InputError('The criterion eibv needs a field with a threshold.');
  const a = new Float64Array(mean.length);
  const undecided: number[] = [];
  for (let node = 0; node < a.length; node++) {
    a[node] = standardThreshold(threshold, mean[node], variance[node]);
    if (Math.abs(a[node]) < DECIDED) undecided.push(node);
  }
  return (removed) => {
    let sum = 0;
    for (let k = 0; k < undecided.length; k++) {
      const node = undecided[k];
      sum += bernoulliVarianceReduction(a[node], removed[node] / variance[node]);
    }
    return sum;
  };
}

/** Integrated variance reduction. */
function ivr(): Gain {
  return (removed) => removed.reduce((sum, value) => sum + value, 0);
}

export const CRITERION_NAMES = ['eibv', 'ivr'] as const;
export type Criterion = (typeof CRITERION_NAMES)[number];

export const CRITERIA: Record<Criterion, (map: Estimate, threshold: number | undefined) => Gain> = {
  eibv,
  ivr,
};
