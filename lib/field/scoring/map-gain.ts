import { InputError } from '#lib/core/input-error';
import type { Arena } from '#lib/core/numerics/arena';
import { gaussLegendre } from '#lib/core/numerics/gauss-legendre';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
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
export function eibvGain(map: Estimate, threshold: number | undefined, arena: Arena): MapGain {
  if (threshold === undefined) throw new InputError('The criterion eibv needs a field with a threshold.');
  const n = evenLength(map.mean.length);
  const [mean, variance, series] = [arena.zeros(n), arena.zeros(n), arena.blank(SERIES_PER_NODE * n)];
  mean.data.set(map.mean);
  variance.data.set(map.variance);
  kernels.bernoulliSeries(n, mean.pointer, variance.pointer, threshold, series.pointer);
  const rule = arena.vector([...RULE.nodes, ...RULE.weights]);
  return (removed) => kernels.bernoulliGain(n, removed.pointer, series.pointer, rule.pointer);
}
