import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import { readingSites } from '#lib/field/fitting/fit-sites';
import { type FieldParameters, withParameters } from '#lib/field/fitting/parameters';
import { SearchSpace } from '#lib/field/fitting/search-space';
import { Trials } from '#lib/field/fitting/trials';
import type { Site } from '#lib/field/kriging/site';
import { SiteSet } from '#lib/field/kriging/site-set';
import type { Lattice } from '#lib/core/geo/lattice';
import { InputError } from '#lib/core/input-error';
import { unlessSingular } from '#lib/core/numerics/cholesky';
import { evenSample } from '#lib/core/numerics/even-sample';
import type { Job } from '#lib/core/numerics/job';
import { minimise } from '#lib/core/numerics/minimise';

const FIT_SITES = 450;
const FEWEST_PARTICLES = 20;

/** Neighbours merged until there are at most so many. */
export function pooled({ covariance }: Field, sites: readonly Site[], most: number): Site[] {
  const merged = new SiteSet(covariance, { close: most, loose: most, forgets: false });
  for (const site of sites) merged.add(site);
  return evenSample(merged.all(), most);
}

/** By likelihood. One image tells little, and most are empty, so neighbours are pooled where other fits take a sample. */
export function* fitCounts(
  field: Field,
  lattice: Lattice,
  readings: readonly Reading[],
): Job<FieldParameters> {
  const total = readings.reduce((sum, { value }) => sum + value, 0);
  if (total < FEWEST_PARTICLES || readings.length < FEWEST_PARTICLES)
    throw new InputError(`A fit needs ${FEWEST_PARTICLES} images, and as many counted in them.`);
  const sites = pooled(field, readingSites(field, lattice, readings), FIT_SITES);
  const [trials, space] = [new Trials(lattice, sites), new SearchSpace(field, sites)];
  const value = unlessSingular(
    (x) => space.penalty(x) - trials.logLikelihood(withParameters(field, space.parametersAt(x))),
  );
  return space.parametersAt(yield* minimise({ value }, space.given, { steps: 25, tolerance: 0.05 }), 4);
}
