import { withScratch } from '#lib/core/numerics/arena';
import { cholesky, logDeterminant, solveLower } from '#lib/core/numerics/cholesky';
import { dot } from '#lib/core/numerics/vector';
import type { Joint } from './platform-model.js';

export interface Line {
  gain: number;
  offset: number;
  gainError: number;
  offsetError: number;
}

/** One platform's findings at some places, and what another's model expects at those very places. */
export interface Encounter {
  expected: Joint;
  values: number[];
  variances: number[];
  /** Of the field between the places, k × k. */
  correlation: number[];
}

/** Of the variance of the values: how much of it may be real, and yet unrelated to the other platform's. */
const UNRELATED = [0, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3];
const ROUNDS = 3;

/**
 * y = gain·x + offset (paper D, eq. 2), by generalised least squares of y on the posterior mean m of x, with the
 * covariance gain²·S + R + τ²·K. A regression on x's own readings would shrink the gain, since they are noisy and were
 * taken elsewhere; one on m does not. τ is the likeliest of a few.
 */
export function fitLine(encounter: Encounter): Line | undefined {
  const { values } = encounter;
  const centre = values.reduce((a, b) => a + b) / values.length;
  const spread = values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / values.length;
  if (spread === 0) return undefined;
  let line: Line | undefined;
  for (let round = 0; round < ROUNDS; round++) {
    const gain = line?.gain ?? 0;
    const trials = UNRELATED.map((share) => regress(encounter, gain, share * spread, 1e-6 * spread));
    ({ line } = trials.reduce((best, trial) => (trial.deviance < best.deviance ? trial : best)));
    if (!Object.values(line).every(Number.isFinite)) return undefined;
  }
  return line;
}

function regress(
  { expected, values, variances, correlation }: Encounter,
  assumedGain: number,
  unrelated: number,
  jitter: number,
): { line: Line; deviance: number } {
  const count = values.length;
  return withScratch((scratch) => {
    const factor = scratch.blank(count, count);
    factor.data.set(
      expected.covariance.map((entry, k) => assumedGain ** 2 * entry + unrelated * correlation[k]),
    );
    variances.forEach((variance, k) => factor.add(k, k, variance + jitter + 1e-9 * factor.get(k, k)));
    cholesky(factor);
    const [y, one, x] = [values, values.map(() => 1), expected.mean].map((column) =>
      solveLower(factor, scratch.vector(column)),
    );
    const [meanY, meanX] = [y, x].map((column) => dot(one, column) / dot(one, one));
    y.addProduct(one, scratch.vector([meanY]), -1);
    x.addProduct(one, scratch.vector([meanX]), -1);
    const gain = dot(x, y) / dot(x, x);
    const squares = dot(y, y) - gain * dot(x, y);
    // Scatter beyond what the models expect widens the errors.
    const misfit = Math.max(1, squares / (count - 2));
    const gainError = Math.sqrt(misfit / dot(x, x));
    const offsetError = Math.hypot(Math.sqrt(misfit / dot(one, one)), meanX * gainError);
    return {
      line: { gain, offset: meanY - gain * meanX, gainError, offsetError },
      deviance: squares + logDeterminant(factor),
    };
  });
}
