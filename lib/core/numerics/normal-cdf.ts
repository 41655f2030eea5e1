/** Φ⁻¹(0.95): 90% of a normal distribution lies within this many standard deviations. */
export const Z90 = 1.6448536269514722;

const SERIES_LIMIT = 3;
const FRACTION_TERMS = 60;

/** Φ(x), with full relative precision in the lower tail. */
export function normalCdf(x: number): number {
  const density = Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  if (Math.abs(x) < SERIES_LIMIT) {
    // Φ(x) = 1/2 + φ(x) Σ x^(2k+1) / (2k+1)!!
    let sum = x;
    for (let k = 3, term = x; Math.abs(term) > 1e-17; k += 2) {
      term *= (x * x) / k;
      sum += term;
    }
    return 0.5 + density * sum;
  }
  // Laplace's continued fraction: 1 − Φ(t) = φ(t) / (t + 1/(t + 2/(t + ...)))
  const t = Math.abs(x);
  let fraction = t;
  for (let k = FRACTION_TERMS; k > 0; k--) fraction = t + k / fraction;
  return x < 0 ? density / fraction : 1 - density / fraction;
}
