import type { PlatformModelView } from '#lib/api/analysis-views';
import { tunedTo } from '#lib/field/auto/learner';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import { fitField } from '#lib/field/fitting/fit-field';
import type { FitMethod } from '#lib/field/fitting/fit-methods';
import { readingSites } from '#lib/field/fitting/fit-sites';
import { parametersOf, withParameters } from '#lib/field/fitting/parameters';
import { condition } from '#lib/field/kriging/condition';
import { KernelCovariance } from '#lib/field/kriging/kernel-covariance';
import { Kriging } from '#lib/field/kriging/kriging';
import type { Site } from '#lib/field/kriging/site';
import type { Moment } from '#lib/field/place';
import type { Lattice } from '#lib/core/geo/lattice';
import { distance } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { withScratch } from '#lib/core/numerics/arena';
import { evenSample } from '#lib/core/numerics/even-sample';
import { runToEnd } from '#lib/core/numerics/job';
import { fitCounts, pooled } from './fit-counts.js';

/** Readings in a fit, and sites in the posterior. Past the second, neighbours are merged. */
const FIT_READINGS = 500;
const MAX_SITES = 1200;

/** `none` keeps the campaign's parameters. */
export type Fitting = FitMethod | 'none';

export interface Joint {
  mean: Float64Array;
  /** k × k, without sensor noise. */
  covariance: Float64Array;
}

/** One platform's own view of one field: fitted to its readings alone, at a level that is its own too. */
export class PlatformModel {
  readonly field: Field;
  /** Its readings before any merging, in order of time. */
  readonly sites: Site[];
  readonly view: PlatformModelView;
  private readonly kriging: Kriging;

  constructor(
    readonly platform: string,
    given: Field,
    lattice: Lattice,
    readings: readonly Reading[],
    fitting: Fitting,
  ) {
    const { field, fit } = fitted({ ...given, isPriorEstimated: true }, lattice, readings, fitting);
    this.field = field;
    this.sites = readingSites(field, lattice, readings);
    this.view = {
      platform,
      field: field.name,
      readings: readings.length,
      fit,
      parameters: parametersOf(field),
    };
    const kept = pooled(field, this.sites, MAX_SITES);
    this.kriging = new Kriging(field, new KernelCovariance(field.covariance), kept.length);
    condition(this.kriging, field, kept);
  }

  joint(moments: readonly Moment[]): Joint {
    return withScratch((scratch) => {
      const among = scratch.blank(moments.length, moments.length);
      this.kriging.among(moments, among);
      return { mean: this.kriging.mean(moments), covariance: among.data.slice() };
    });
  }

  /** Of the field at two places, before any reading. */
  correlation(a: Moment, b: Moment): number {
    return this.field.covariance.correlation(distance(a, b), Math.abs(a.depth - b.depth), a.time - b.time);
  }

  release(): void {
    this.kriging.release();
  }
}

function fitted(
  field: Field,
  lattice: Lattice,
  readings: readonly Reading[],
  fitting: Fitting,
): { field: Field; fit: string } {
  const atPoints: Field = { ...field, model: { kind: 'points' } };
  // Until `auto` has been fitted, it has no parameters to keep.
  if (field.auto && !(fitting === 'none' && field.auto.isFitted))
    return { field: tunedTo(atPoints, lattice, evenSample(readings, FIT_READINGS)), fit: 'auto' };
  if (fitting === 'none') return { field, fit: 'none' };
  try {
    if (field.likelihood.name === 'poisson')
      return {
        field: withParameters(atPoints, runToEnd(fitCounts(atPoints, lattice, readings))),
        fit: 'likelihood',
      };
    const { after } = runToEnd(fitField(atPoints, lattice, evenSample(readings, FIT_READINGS), fitting));
    return { field: withParameters(atPoints, after.parameters), fit: fitting };
  } catch (error) {
    if (error instanceof InputError) return { field, fit: `none: ${error.message}` };
    throw error;
  }
}
