import type { Lattice } from '#lib/core/geo/lattice';
import { InputError } from '#lib/core/input-error';
import { unlessSingular } from '#lib/core/numerics/cholesky';
import type { Job } from '#lib/core/numerics/job';
import { minimise } from '#lib/core/numerics/minimise';
import { biasesOf, compareSensors, referenceOf } from '../compare-sensors.js';
import { CovarianceSum } from '../composing/covariance-sum.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import { corrected } from '../sensor-bias.js';
import type { Fit } from './fit.js';
import { fitAuto } from './fit-auto.js';
import type { FitMethod } from './fit-methods.js';
import { fitSites } from './fit-sites.js';
import { withParameters } from './parameters.js';
import { SearchSpace } from './search-space.js';
import { Trials } from './trials.js';
import { variogramMisfit } from './variogram.js';

const SEARCH = { steps: 25, tolerance: 0.05 };

/** Fits the sd, the noise, the ranges that the field has, and a prior that is a number. `auto` has its own method. */
export function* fitField(
  field: Field,
  lattice: Lattice,
  readings: readonly Reading[],
  method: FitMethod,
): Job<Fit> {
  if (field.model.kind === 'gmrf' && field.model.spde)
    throw new InputError(
      `${field.name} has spline weights, which readings are too few to fit. Use halocline fit --ocean-model, or remove spde.`,
    );
  if (field.auto) return yield* fitAuto(field, field.auto, lattice, readings);
  if (field.covariance instanceof CovarianceSum)
    throw new InputError(
      `${field.name} has a sum of terms, which is not fitted. Use one kernel, or covariance: auto.`,
    );
  const raw = fitSites(field, lattice, readings);
  const biases = biasesOf(compareSensors(field, raw, referenceOf(field, raw)));
  const sites = raw.map((site) => corrected(field, site, biases));
  const trials = new Trials(lattice, sites);
  const free = { ...field, isPriorEstimated: field.isPriorEstimated || field.constantPrior !== undefined };
  const misfit = {
    variogram: () => variogramMisfit(field, sites),
    likelihood: () => (trial: Field) => -trials.logLikelihood(trial),
    cv: () => (trial: Field) => sites.length * trials.skill(trial).logScore,
  }[method]();

  const space = new SearchSpace(field, sites);
  const value = unlessSingular((x) => misfit(withParameters(free, space.parametersAt(x))) + space.penalty(x));
  // The misfit can have several valleys, so the search starts twice.
  const starts = [space.given, space.guessed];
  let best = { x: space.given, value: Infinity };
  for (const [k, start] of starts.entries()) {
    const search = minimise({ value }, start, SEARCH);
    let step = search.next();
    for (; !step.done; step = search.next()) yield (k + step.value) / starts.length;
    const reached = { x: step.value, value: value(step.value) };
    if (reached.value < best.value) best = reached;
  }
  const parameters = space.parametersAt(best.x, 4);
  const shift = trials.constant(withParameters(free, parameters));
  if (field.constantPrior === undefined)
    return { before: trials.assess(field), after: trials.assess(withParameters(field, parameters)) };

  const prior = Number(field.likelihood.toQuantity(field.prior(sites[0]) + shift).toPrecision(6));
  const shifted = new Trials(
    lattice,
    sites.map((site) => ({ ...site, prior: site.prior + shift })),
  );
  return {
    before: trials.assess(field),
    after: shifted.assess(withParameters(field, { ...parameters, prior })),
  };
}
