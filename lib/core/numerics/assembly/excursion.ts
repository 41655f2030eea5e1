// BV − EBV = (1/2π) ∫₀^ρ exp(−a²/(1 + r)) / √(1 − r²) dr = φ(a)² Σ ρᵏ Heₖ₋₁(a)²/k!, by Mehler's formula.
// The coefficients depend on the node alone, so a design costs a few multiplications at most nodes.
import { at, decay, lanesSum, mulAdd } from './simd';

const TERMS = 14;
/** Doubles for a pair of nodes: a²/2, 1/S and the coefficients. */
const RECORD = 2 * (TERMS + 2);
/** The ρ up to which four terms, and all of them, are within 1e-8. */
const FEW_TERMS = 0.05;
const ALL_TERMS = 0.4;
const QUADRATURE_POINTS = 8;

/** `n` is even, as it is below. */
export function bernoulliSeries(n: i32, mean: usize, variance: usize, threshold: f64, series: usize): void {
  for (let i = 0; i < n; i += 2, series += 8 * RECORD) {
    const s = v128.load(at(variance, i));
    const gap = f64x2.sub(f64x2.splat(threshold), v128.load(at(mean, i)));
    // Beyond six standard deviations BV is under 1e-9. With 1/S = 0, such a node adds nothing.
    const isOpen = f64x2.lt(f64x2.mul(gap, gap), f64x2.mul(s, f64x2.splat(36)));
    const precision = v128.and(f64x2.div(f64x2.splat(1), s), isOpen);
    const a = f64x2.mul(gap, f64x2.sqrt(precision));
    v128.store(series, f64x2.mul(f64x2.mul(a, a), f64x2.splat(0.5)));
    v128.store(series, precision, 16);
    const density = f64x2.mul(inline.always(decay(f64x2.mul(a, a))), f64x2.splat(0.5 / Math.PI));
    let lower = f64x2.splat(0);
    let hermite = f64x2.splat(1);
    let factorial: f64 = 1;
    for (let k = 1; k <= TERMS; k++) {
      factorial *= k;
      const weight = f64x2.mul(density, f64x2.splat(1 / factorial));
      v128.store(at(series, 2 * k + 2), f64x2.mul(weight, f64x2.mul(hermite, hermite)));
      const next = f64x2.sub(f64x2.mul(a, hermite), f64x2.mul(f64x2.splat(k - 1), lower));
      lower = hermite;
      hermite = next;
    }
  }
}

/** Σ weight·(BV − EBV) over nodes. Null `weights` are all 1. `rule` is the nodes and then the weights of a Gauss–Legendre rule on [0, 1]. */
export function bernoulliGain(n: i32, removed: usize, series: usize, rule: usize, weights: usize): f64 {
  let total = f64x2.splat(0);
  for (let i = 0; i < n; i += 2, series += 8 * RECORD) {
    const rho = f64x2.mul(v128.load(at(removed, i)), v128.load(series, 16));
    const weight = weights ? v128.load(at(weights, i)) : f64x2.splat(1);
    let tail = f64x2.splat(0);
    if (v128.any_true(f64x2.gt(rho, f64x2.splat(FEW_TERMS)))) {
      if (v128.any_true(f64x2.gt(rho, f64x2.splat(ALL_TERMS)))) {
        total = mulAdd(inline.always(byQuadrature(v128.load(series), rho, rule)), weight, total);
        continue;
      }
      for (let k = TERMS; k > 4; k--)
        tail = f64x2.mul(f64x2.add(tail, v128.load(at(series, 2 * k + 2))), rho);
    }
    const high = mulAdd(f64x2.add(tail, v128.load(series, 80)), rho, v128.load(series, 64));
    const low = mulAdd(v128.load(series, 48), rho, v128.load(series, 32));
    total = mulAdd(mulAdd(high, f64x2.mul(rho, rho), low), f64x2.mul(rho, weight), total);
  }
  return lanesSum(total);
}

/** As a difference of Owen's T: (1/π) ∫ exp(−a²(1 + x²)/2) / (1 + x²) dx, from √((1 − ρ)/(1 + ρ)) to 1. */
function byQuadrature(halfSquare: v128, rho: v128, rule: usize): v128 {
  const one = f64x2.splat(1);
  const from = f64x2.sqrt(f64x2.div(f64x2.pmax(f64x2.sub(one, rho), f64x2.splat(0)), f64x2.add(one, rho)));
  const width = f64x2.sub(one, from);
  let integral = f64x2.splat(0);
  for (let k = 0; k < QUADRATURE_POINTS; k++) {
    const x = mulAdd(width, v128.load64_splat(at(rule, k)), from);
    const s = mulAdd(x, x, one);
    const weight = f64x2.div(v128.load64_splat(at(rule, k + QUADRATURE_POINTS)), s);
    integral = mulAdd(weight, inline.always(decay(f64x2.mul(halfSquare, s))), integral);
  }
  return f64x2.mul(f64x2.mul(integral, width), f64x2.splat(1 / Math.PI));
}
