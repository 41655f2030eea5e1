import { withScratch } from '#lib/core/numerics/arena';
import { lerp } from '#lib/core/numerics/scalar';
import { type Field, noiseVarianceAt } from '../field.js';
import type { Kriging } from './kriging.js';
import { poolingVariance, type Site } from './site.js';
import type { Evidence } from './site-factor.js';

const MAX_STEPS = 60;
const MAX_HALVINGS = 30;
/** Newton's method doubles its digits, so a step this small leaves nothing that matters. */
const CONVERGED = 1e-7;

/** The field at a site, and its entry of a = Σ⁻¹(x − μ). */
interface Iterate {
  x: number;
  a: number;
}

/** A site as a Gaussian reading. A count y is linearised about x: z = x + (y − eˣ)e⁻ˣ, with variance e⁻ˣ. */
export function toEvidence(field: Field, site: Site, x = Math.log(site.value + 0.5 / site.weight)): Evidence {
  const { likelihood, covariance } = field;
  const reading = likelihood.name === 'poisson' ? x + site.value * likelihood.toQuantity(-x) - 1 : site.value;
  const noiseVariance = noiseVarianceAt(field, site, x) / site.weight + poolingVariance(site, covariance);
  return { site, residual: reading - site.prior, noiseVariance };
}

/** Makes `kriging` the posterior given these sites. For counts that is the Laplace approximation. */
export function condition(kriging: Kriging, field: Field, sites: readonly Site[]): void {
  kriging.update(sites.map((site) => toEvidence(field, site)));
  if (field.likelihood.name !== 'poisson') return;

  const logPosterior = (iterates: readonly Iterate[]): number =>
    iterates.reduce((sum, { x, a }, k) => {
      const { weight, value, prior } = sites[k];
      return sum + weight * (value * x - Math.exp(x)) - (a * (x - prior)) / 2;
    }, 0);
  let current = sites.map(({ prior }) => ({ x: prior, a: 0 }));
  for (let step = 0; step < MAX_STEPS; step++) {
    const [from, to] = [current, newtonTarget(kriging, sites)];
    const before = logPosterior(from);
    for (let halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
      const share = 2 ** -halvings;
      current = from.map(({ x, a }, k) => ({ x: lerp(x, to[k].x, share), a: lerp(a, to[k].a, share) }));
      if (logPosterior(current) >= before - 1e-10 * Math.abs(before)) break;
    }
    // The first linearisation was about the counts, so a standstill there says nothing.
    if (step > 0 && current.every(({ x }, k) => Math.abs(x - from[k].x) < CONVERGED)) return;
    kriging.update(sites.map((site, k) => toEvidence(field, site, current[k].x)));
  }
}

/** x = μ + Σ(Σ + R)⁻¹(z − μ), which is z − Ra. */
function newtonTarget(kriging: Kriging, sites: readonly Site[]): Iterate[] {
  const weights = withScratch((scratch) => kriging.weights(scratch).values().slice());
  const rows = new Map(kriging.factor.sites.map((site, row) => [site, row]));
  return sites.map((site) => {
    const row = rows.get(site) ?? 0;
    const { residual, noiseVariance } = kriging.factor.evidence[row];
    return { x: site.prior + residual - noiseVariance * weights[row], a: weights[row] };
  });
}

/** What turns the log likelihood of the linearised counts into Laplace's for the counts, but for a constant. */
export function laplaceCorrection(kriging: Kriging, { likelihood }: Field): number {
  if (likelihood.name !== 'poisson') return 0;
  const { evidence, sites } = kriging.factor;
  return newtonTarget(kriging, sites).reduce((sum, { x, a }, k) => {
    const { noiseVariance, site } = evidence[k];
    const linearised = -(Math.log(2 * Math.PI * noiseVariance) + noiseVariance * a * a) / 2;
    return sum + site.weight * (site.value * x - Math.exp(x)) - linearised;
  }, 0);
}
