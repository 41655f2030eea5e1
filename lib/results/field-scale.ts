import type { ScaleView } from '#lib/api/views';
import type { Position } from '#lib/core/geo/point';
import type { Estimate } from '#lib/field/estimate';
import type { Field } from '#lib/field/field';

const STEPS = 8;

/** Rounded outwards to 1, 2 or 5 times a power of ten, so that the colours hold still while the map changes a little. */
export function roundRange(low: number, high: number): [number, number] {
  const rough = (high - low || Math.abs(high) || 1) / STEPS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((size) => size * Math.SQRT2 * power >= rough) ?? 10);
  const [from, to] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  return [Number((from * step).toPrecision(12)), Number((Math.max(to, from + 1) * step).toPrecision(12))];
}

/** The one scale of a field, from its map at every depth. */
export function scaleOf(
  field: Field,
  node: Position,
  { mean, variance }: Record<keyof Estimate, ArrayLike<number>>,
): ScaleView {
  let [low, high, widest] = [Infinity, -Infinity, 0];
  for (let k = 0; k < mean.length; k++) {
    const moments = field.likelihood.moments(mean[k], variance[k]);
    [low, high, widest] = [
      Math.min(low, moments.mean),
      Math.max(high, moments.mean),
      Math.max(widest, moments.sd),
    ];
  }
  // The first guess of `auto` can be orders of magnitude out, so it only gives a level map its scale.
  const sd =
    field.auto && high - low > 1e-6 * Math.abs(high)
      ? 0
      : field.likelihood.moments(field.prior(node), field.covariance.variance).sd;
  const slack = Math.max(0, 2 * sd - (high - low)) / 2;
  return { mean: roundRange(low - slack, high + slack), sd: roundRange(0, 0.999 * Math.max(sd, widest)) };
}
