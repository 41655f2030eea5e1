import { gaussLegendre } from '#lib/numerics/gauss-legendre';
import { normalCdf } from '#lib/numerics/normal-cdf';

const SHORT = gaussLegendre(2);
const MEDIUM = gaussLegendre(4);
const LONG = gaussLegendre(8);

/** a = (t − m)/√S: how many standard deviations the threshold lies above the mean. */
export function standardThreshold(threshold: number, mean: number, variance: number): number {
  return (threshold - mean) / Math.sqrt(Math.max(variance, Number.MIN_VALUE));
}

/** The probability that the field is below the threshold. */
export function excursionProbability(threshold: number, mean: number, variance: number): number {
  return normalCdf(standardThreshold(threshold, mean, variance));
}

/** BV = p(1 − p), with p = Φ(a). */
export function bernoulliVariance(a: number): number {
  const p = normalCdf(-Math.abs(a));
  return p * (1 - p);
}

/**
 * BV − EBV at a node, for a design that removes the fraction ρ of its variance.
 * EBV = 2·OwenT(a, b) with b = √((1 − ρ)/(1 + ρ)), and BV is the same at b = 1, so the difference is
 * (1/π) ∫ from b to 1 of exp(−a²(1 + x²)/2) / (1 + x²) dx. The rules keep its error under 1e-8.
 */
export function bernoulliVarianceReduction(a: number, rho: number): number {
  const b = rho < 1 ? Math.sqrt((1 - rho) / (1 + rho)) : 0;
  const width = 1 - b;
  const { nodes, weights } = width < 0.08 ? SHORT : width < 0.4 ? MEDIUM : LONG;
  let sum = 0;
  for (let k = 0; k < nodes.length; k++) {
    const x = b + width * nodes[k];
    const s = 1 + x * x;
    sum += (weights[k] * Math.exp(-0.5 * a * a * s)) / s;
  }
  return (sum * width) / Math.PI;
}
