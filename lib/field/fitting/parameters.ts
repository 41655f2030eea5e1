import { withTuning } from '../auto/auto-field.js';
import type { Tuning } from '../auto/tuning.js';
import { Covariance, type CovarianceSettings } from '../covariance.js';
import type { Field } from '../field.js';

/** What a fit changes, under the names that a campaign file gives them. */
export interface FieldParameters {
  covariance: Pick<CovarianceSettings, 'sd' | 'range'>;
  /** Left out for counts. */
  noise?: number;
  /** In the quantity's unit. Only for a prior that is a number. */
  prior?: number;
  /** From a fit of `auto`, which the others then only sum up. */
  auto?: { tuning: Tuning; isFitted: boolean };
}

export function parametersOf({ covariance, noise, likelihood, constantPrior }: Field): FieldParameters {
  const { sd, range } = covariance.settings;
  return {
    covariance: { sd, range },
    noise: likelihood.name === 'poisson' ? undefined : noise,
    prior: constantPrior,
  };
}

export function withParameters(
  field: Field,
  { covariance, noise = field.noise, prior, auto }: FieldParameters,
): Field {
  if (auto) return field.auto ? withTuning(field, { ...field.auto, ...auto }) : field;
  const { settings, relativeSd } = field.covariance;
  const changed = {
    ...field,
    auto: undefined,
    relativeNoise: undefined,
    noise,
    covariance: new Covariance({ ...settings, ...covariance }, relativeSd),
  };
  // A forecast may since have taken the place of the number.
  if (prior === undefined || field.constantPrior === undefined) return changed;
  const level = field.likelihood.toField(prior);
  return { ...changed, constantPrior: prior, prior: () => level };
}
