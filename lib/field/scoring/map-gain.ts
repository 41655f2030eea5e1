import { InputError } from '#lib/core/input-error';
import type { Arena } from '#lib/core/numerics/arena';
import { gaussLegendre } from '#lib/core/numerics/gauss-legendre';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
import { dot, sum } from '#lib/core/numerics/vector';
import type { Estimate } from '../estimate.js';

/** The worth of removing this much variance at each node. The column is padded with a zero to an even length. */
export type MapGain = (removed: Matrix) => number;

/** As assembly/excursion.ts expects them. */
const SERIES_PER_NODE = 16;
const RULE = gaussLegendre(8);

export function evenLength(nodes: number): number {
  return nodes + (nodes % 2);
}

/** IBV − EIBV: the expected fall in integrated Bernoulli variance. */
export function eibvGain(
  map: Estimate,
  threshold: number | undefined,
  arena: Arena,
  weights?: Float64Array,
): MapGain {
  if (threshold === undefined) throw new InputError('The criterion eibv needs a field with a threshold.');
  const n = evenLength(map.mean.length);
  const [mean, variance, series] = [
    padded(map.mean, arena),
    padded(map.variance, arena),
    arena.blank(SERIES_PER_NODE * n),
  ];
  kernels.bernoulliSeries(n, mean.pointer, variance.pointer, threshold, series.pointer);
  const rule = arena.vector([...RULE.nodes, ...RULE.weights]);
  const weighing = weights ? padded(weights, arena).pointer : 0;
  return (removed) => kernels.bernoulliGain(n, removed.pointer, series.pointer, rule.pointer, weighing);
}

/** The fall in the sum of the variances. */
export function ivrGain(weights: Float64Array | undefined, arena: Arena): MapGain {
  const weighing = weights && padded(weights, arena);
  return weighing ? (removed) => dot(removed, weighing) : sum;
}

function padded(values: ArrayLike<number>, arena: Arena): Matrix {
  const column = arena.zeros(evenLength(values.length));
  column.data.set(values);
  return column;
}
