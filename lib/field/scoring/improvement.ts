import { normalCdf } from '#lib/core/numerics/normal-cdf';

/** The value of a Gaussian quantity, against the best one known. */
export type Improvement = (mean: number, sd: number, best: number) => number;

/** Φ(z), with z = (m − best)/sd. */
export const probabilityOfImprovement: Improvement = (mean, sd, best) =>
  sd > 0 ? normalCdf((mean - best) / sd) : Number(mean > best);

/** (m − best)Φ(z) + sd·φ(z). */
export const expectedImprovement: Improvement = (mean, sd, best) => {
  const density = sd > 0 ? Math.exp(-0.5 * ((mean - best) / sd) ** 2) / Math.sqrt(2 * Math.PI) : 0;
  return Math.max(0, (mean - best) * probabilityOfImprovement(mean, sd, best) + sd * density);
};

/** For a slope, which is as steep one way as the other. */
export function eitherSign(improvement: Improvement): Improvement {
  return (mean, sd, best) => improvement(mean, sd, best) + improvement(-mean, sd, best);
}
