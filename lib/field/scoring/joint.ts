import { withScratch } from '#lib/core/numerics/arena';
import { cholesky, solveLower } from '#lib/core/numerics/cholesky';
import type { Posterior, Spot } from '../belief.js';
import type { JointEstimate } from '../estimate.js';
import { type Field, noiseVarianceAt } from '../field.js';

/** Pending readings leave the mean as it is, and take S[:, p](S[p, p] + R)⁻¹S[p, :] from the covariance. */
export function jointGiven(
  field: Field,
  posterior: Posterior,
  spots: readonly Spot[],
  pending: readonly Spot[],
): JointEstimate {
  const all = [...pending, ...spots];
  const [p, k] = [pending.length, spots.length];
  const mean = posterior.mean(all);
  const noiseVariance = mean.map((level, k) => noiseVarianceAt(field, all[k], level));
  return withScratch((scratch) => {
    const among = scratch.blank(p + k, p + k);
    posterior.among(all, among);
    for (let j = 0; j < p; j++) among.add(j, j, noiseVariance[j]);
    const w = solveLower(cholesky(among.block(0, 0, p, p)), among.block(0, p, p, k));
    const covariance = scratch.copy(among.block(p, p, k, k)).addProduct(w.T, w, -1);
    for (let j = 0; j < k; j++) covariance.set(j, j, Math.max(0, covariance.get(j, j)));
    return {
      mean: mean.slice(p),
      covariance: covariance.data.slice(),
      noiseVariance: noiseVariance.slice(p),
    };
  });
}
