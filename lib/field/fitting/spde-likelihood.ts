import { withScratch } from '#lib/core/numerics/arena';
import { BandMatrix } from '#lib/core/numerics/band-matrix';
import { logDeterminant } from '#lib/core/numerics/cholesky';
import { AXES, type Box, type Triple } from '../gmrf/box.js';
import {
  cellVolume,
  facesOf,
  factorPrecision,
  type SparseRows,
  spdeOperator,
} from '../gmrf/spde-operator.js';
import {
  diffusionRow,
  fieldsAt,
  SPDE_FIELDS,
  type SpdeWeights,
  SPLINES,
  splinesAt,
} from '../gmrf/spline-fields.js';

/** For the slope of H in its own seven fields. */
const DIFFERENCE = 1e-7;

export interface SpdeParameters {
  weights: SpdeWeights;
  /** log τ. */
  logNoisePrecision: number;
}

/**
 * For T independent fields y = u + noise, with C = Q + τI and μ = τC⁻¹y:
 * ℓ = T(log|Q| − log|C| + n log(τ/2π))/2 − τ Σ yᵀ(y − μ)/2.
 * If `gradient` is given, it is filled with the slope of ℓ in the 189 weights and then log τ.
 */
export function spdeLogLikelihood(
  box: Box,
  { weights, logNoisePrecision }: SpdeParameters,
  samples: readonly Float64Array[],
  gradient?: number[],
): number {
  const [n, count, tau] = [box.size, samples.length, Math.exp(logNoisePrecision)];
  const operator = spdeOperator(box, weights);
  return withScratch((scratch) => {
    const [prior, posterior] = [0, tau].map((ridge) => factorPrecision(box, operator, ridge, scratch));
    const solved = scratch.blank(n, count);
    samples.forEach((y, t) => solved.values(t).set(y));
    posterior.solve(solved).scale(tau);
    const means = samples.map((_, t) => solved.values(t));
    const total = (term: (y: number, mean: number) => number): number =>
      samples.reduce(
        (sum, sample, t) => sample.reduce((inner, y, cell) => inner + term(y, means[t][cell]), sum),
        0,
      );

    if (gradient) {
      const inverses = new BandMatrix(scratch, n, box.band).lower;
      let trace = 0;
      prior.selectedInverse((j, entries) => inverses.block(j, j, entries.length, 1).values().set(entries));
      posterior.selectedInverse((j, entries) => {
        trace += entries[0];
        for (let k = 0; k < entries.length; k++) inverses.add(j + k, j, -entries[k]);
      });
      const difference = (i: number, j: number): number => inverses.get(Math.max(i, j), Math.min(i, j));
      const slopes = toWeights(box, weights, operatorSlope(box, operator, difference, means));
      const inNoise = (count * (n - tau * trace) - tau * total((y, mean) => (y - mean) ** 2)) / 2;
      gradient.splice(0, gradient.length, ...slopes, inNoise);
    }
    const spread =
      logDeterminant(prior.lower) - logDeterminant(posterior.lower) + n * Math.log(tau / (2 * Math.PI));
    return (count * spread - tau * total((y, mean) => y * (y - mean))) / 2;
  });
}

/** ∂ℓ/∂A = A(T(Q⁻¹ − C⁻¹) − Σ μμᵀ)/V, where A has entries. */
function operatorSlope(
  box: Box,
  operator: SparseRows,
  difference: (i: number, j: number) => number,
  means: readonly Float64Array[],
): SparseRows {
  return operator.map((row) => {
    const [cells, entries] = [[...row.keys()], [...row.values()]];
    const apply = (value: (cell: number) => number): number =>
      cells.reduce((sum, cell, k) => sum + entries[k] * value(cell), 0);
    const applied = means.map((mean) => apply((cell) => mean[cell]));
    const slope = (j: number): number =>
      means.length * apply((cell) => difference(cell, j)) -
      means.reduce((sum, mean, t) => sum + applied[t] * mean[j], 0);
    return new Map(cells.map((j) => [j, slope(j) / cellVolume(box)]));
  });
}

/** The chain rule, back through the stencil and the splines. */
function toWeights(box: Box, weights: SpdeWeights, slope: SparseRows): number[] {
  const gradient = new Array<number>(SPDE_FIELDS.length * SPLINES).fill(0);
  const spread = (at: Triple, slopesOf: (fields: number[]) => number[]): void => {
    const basis = splinesAt(box, at);
    slopesOf(fieldsAt(weights, basis)).forEach((value, field) =>
      basis.forEach((spline, k) => (gradient[field * SPLINES + k] += value * spline)),
    );
  };
  const entry = (row: number, column: number): number => slope[row].get(column) ?? 0;
  for (let cell = 0; cell < box.size; cell++)
    spread(box.coordinatesOf(cell), ([logKappa2]) => [
      entry(cell, cell) * cellVolume(box) * Math.exp(logKappa2),
    ]);
  for (const { axis, before, after, centre, derivatives } of facesOf(box)) {
    const inH = derivatives.map((terms) =>
      terms.reduce((sum, [cell, weight]) => sum + weight * (entry(after, cell) - entry(before, cell)), 0),
    );
    spread(centre, (fields) => {
      const h = diffusionRow(fields, axis);
      return fields.map((value, field) => {
        const moved = diffusionRow(fields.with(field, value + DIFFERENCE), axis);
        return (
          AXES.reduce<number>((sum, along) => sum + inH[along] * (moved[along] - h[along]), 0) / DIFFERENCE
        );
      });
    });
  }
  return gradient;
}
