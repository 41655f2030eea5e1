import { groupBy } from '#lib/core/maps';
import { withScratch } from '#lib/core/numerics/arena';
import { cholesky, solveLower } from '#lib/core/numerics/cholesky';
import { evenSample } from '#lib/core/numerics/even-sample';
import { dot } from '#lib/core/numerics/vector';
import type { Field } from './field.js';
import { condition, toEvidence } from './kriging/condition.js';
import { KernelCovariance } from './kriging/kernel-covariance.js';
import { Kriging } from './kriging/kriging.js';
import { inOrder, type Site } from './kriging/site.js';
import { type Bias, type Biases, corrected } from './sensor-bias.js';

const REFERENCE_SITES = 300;
const COMPARED_SITES = 150;
const FEWEST_READINGS = 3;
/** A site is compared only where the reference explains this share of the field's variance. */
const OVERLAP = 0.25;
/** A bias is corrected once it is this many standard errors from none, so that sound sensors are left alone. */
const SIGNIFICANT = 3;
/** A gain is estimated only where its standard error is below this, and used only above the least. */
const GAIN_PRECISION = 0.1;
const LEAST_GAIN = 0.25;

/** How a platform's sensor reads against the reference's. */
export interface Comparison extends Bias {
  /** Of the mean difference. */
  offsetError: number;
  /** Undefined where the data cannot tell the gain. */
  gainError: number | undefined;
  isCorrected: boolean;
}

/** The platform that the field names, if it has reported, and otherwise the first that did. */
export function referenceOf(
  { reference }: Field,
  readings: readonly Pick<Site, 'platform' | 'time'>[],
): string {
  const named = readings.find(({ platform }) => platform === reference);
  return (
    (named ?? readings.toSorted((a, b) => a.time - b.time || (a.platform < b.platform ? -1 : 1)).at(0))
      ?.platform ?? ''
  );
}

/** Compares each platform with the reference, or with those already compared. One that meets none is left out. */
export function compareSensors(
  field: Field,
  sites: readonly Site[],
  reference: string,
): Map<string, Comparison> {
  const waiting = groupBy(inOrder(sites), ({ platform }) => platform);
  const comparisons = new Map<string, Comparison>();
  const trusted = waiting.get(reference) ?? [];
  waiting.delete(reference);
  const kriging = new Kriging(field, new KernelCovariance(field.covariance), REFERENCE_SITES);
  try {
    for (let known = 0; known < trusted.length && waiting.size > 0;) {
      known = trusted.length;
      condition(kriging, field, evenSample(trusted, REFERENCE_SITES));
      for (const [platform, own] of waiting) {
        const comparison = compare(field, kriging, evenSample(own, 4 * COMPARED_SITES));
        if (!comparison) continue;
        comparisons.set(platform, comparison);
        waiting.delete(platform);
        for (const site of own)
          trusted.push(comparison.isCorrected ? corrected(field, site, comparisons) : site);
      }
    }
    return comparisons;
  } finally {
    kriging.release();
  }
}

/** Generalised least squares of y − m on 1 and m, where m and the covariance are the reference's posterior. */
function compare(field: Field, reference: Kriging, candidates: readonly Site[]): Comparison | undefined {
  const { variance } = reference.predict(candidates);
  const overlapping = candidates.filter(
    (site, k) => variance[k] < (1 - OVERLAP) * field.covariance.sdAt(site) ** 2,
  );
  const sites = evenSample(overlapping, COMPARED_SITES);
  if (sites.reduce((sum, { weight }) => sum + weight, 0) < FEWEST_READINGS) return undefined;
  const expected = reference.mean(sites);
  return withScratch((scratch) => {
    const evidence = sites.map((site) => toEvidence(field, site));
    const factor = scratch.blank(sites.length, sites.length);
    reference.among(sites, factor);
    evidence.forEach(({ noiseVariance }, k) => factor.add(k, k, noiseVariance));
    cholesky(factor);
    const gaps = evidence.map(({ residual, site }, k) => residual + site.prior - expected[k]);
    const [gap, one, level] = [gaps, gaps.map(() => 1), expected].map((values) =>
      solveLower(factor, scratch.vector(values)),
    );
    // Centring the level makes the two coefficients independent.
    const [shift, centre] = [gap, level].map((column) => dot(one, column) / dot(one, one));
    gap.addProduct(one, scratch.vector([shift]), -1);
    level.addProduct(one, scratch.vector([centre]), -1);
    const slope = dot(level, gap) / (dot(level, level) || 1);
    // Scatter beyond what the model expects widens the errors.
    const misfit = Math.max(1, (dot(gap, gap) - slope * dot(level, gap)) / Math.max(1, sites.length - 2));
    const [offsetError, slopeError] = [one, level].map((column) => Math.sqrt(misfit / dot(column, column)));
    const canTellGain =
      field.likelihood.name !== 'poisson' && slopeError < GAIN_PRECISION && 1 + slope > LEAST_GAIN;
    const gain = canTellGain && Math.abs(slope) > SIGNIFICANT * slopeError ? 1 + slope : 1;
    return {
      offset: shift - (gain - 1) * centre,
      gain,
      offsetError,
      gainError: canTellGain ? slopeError : undefined,
      isCorrected: gain !== 1 || Math.abs(shift) > SIGNIFICANT * offsetError,
    };
  });
}

/** The biases that are to be corrected. */
export function biasesOf(comparisons: ReadonlyMap<string, Comparison>): Biases {
  return new Map([...comparisons].filter(([, { isCorrected }]) => isCorrected));
}
