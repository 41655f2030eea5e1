import { refuse } from '#lib/core/schema/problems';
import { QUANTITIES } from '#lib/data/quantities';
import { autoField } from '#lib/field/auto/auto-field';
import type { Tuning } from '#lib/field/auto/tuning';
import { contrast, displacement, heave, stationary, times } from '#lib/field/composing/compose';
import { CovarianceSum } from '#lib/field/composing/covariance-sum';
import { forecastOf, spreadOver } from '#lib/field/composing/forecast';
import { Covariance } from '#lib/field/covariance';
import type { Field } from '#lib/field/field';
import type { Kernel } from '#lib/field/kernel';
import { type FieldSettings, termsOf } from './field-schema.js';
import { type FieldSource, resolveSdScale } from './resolve-prior.js';

/** Completes a field with its covariance: one kernel, a sum of terms, or `auto`. */
export function resolveCovariance(
  source: FieldSource,
  field: Omit<Field, 'covariance'>,
  addedKernels: ReadonlyMap<string, Kernel>,
): Field {
  const { covariance } = source.settings;
  const { lattice } = source.area.chart;
  const path = [...source.path, 'covariance'];
  if (covariance === 'auto') return resolveAuto(source, field, undefined);
  if ('auto' in covariance) return resolveAuto(source, field, covariance.auto.start);
  if (!('sum' in covariance)) {
    // The kernel nearest to a GMRF's own correlation, for merging readings and comparing sensors.
    const shape = field.model.kind === 'gmrf' ? ({ kernel: 'exponential', separable: false } as const) : {};
    const scale = resolveSdScale(source, field.likelihood, covariance, path);
    return { ...field, covariance: new Covariance({ ...covariance, ...shape, addedKernels }, scale) };
  }
  const forecast = forecastOf(field.prior, lattice);
  const terms = covariance.sum.flatMap((term, k) => {
    const at = [...path, 'sum', k];
    const own = times(
      stationary({ ...term, addedKernels }),
      resolveSdScale(source, field.likelihood, term, at),
    );
    if (!term.forecast) return own;
    if (spreadOver(lattice, field.prior).sd === 0)
      refuse(
        [...at, 'forecast'],
        'needs a prior that varies from place to place. Give one, or remove the term.',
      );
    return { contrast, displacement, heave }[term.forecast](forecast, own);
  });
  if (covariance.sum.every((term) => term.forecast))
    refuse([...path, 'sum'], 'would be certain wherever the prior is level. Add a term without forecast.');
  return { ...field, covariance: new CovarianceSum(terms, lattice.nodes) };
}

export function variesWith(axis: 'depth' | 'time', name: string, settings: FieldSettings): boolean {
  const { covariance } = settings;
  const terms = termsOf(settings);
  if (terms.length > 0) return terms.some(({ range }) => range[axis] !== undefined);
  const given = covariance !== 'auto' && 'auto' in covariance ? covariance.auto.variesWith : undefined;
  return given?.includes(axis) ?? name !== 'bathymetry';
}

function resolveAuto(
  { name, settings, path, area }: FieldSource,
  field: Omit<Field, 'covariance'>,
  start: Tuning | undefined,
): Field {
  if (settings.spde)
    refuse(
      [...path, 'covariance'],
      'cannot be auto beside spde, whose weights are a covariance. Give { sd, range }.',
    );
  // With no prior, the map starts at the threshold, or else in the middle of what the quantity can be.
  const known = QUANTITIES.find((each) => each.name === name && each.unit === field.unit);
  const isBlind = field.isPriorEstimated && field.likelihood.name === 'gaussian';
  const [low, high] = (isBlind ? known?.limits?.grossRange?.suspect : undefined) ?? [0, 0];
  const level = field.threshold ?? (low + high) / 2;
  return autoField(field.isPriorEstimated ? { ...field, prior: () => level } : field, area.chart.lattice, {
    start,
    usualSd: high > low ? (high - low) / 6 : undefined,
    isNoiseKnown: settings.noise !== undefined || field.likelihood.name === 'poisson',
    variesWithDepth: variesWith('depth', name, settings),
    variesWithTime: variesWith('time', name, settings),
  });
}
