import type { Lattice } from '#lib/core/geo/lattice';
import { BandMatrix } from '#lib/core/numerics/band-matrix';
import type { Field } from './field.js';
import { Box } from './gmrf/box.js';

export const MAX_MODEL_BYTES = 2e9;

/** The bytes that a model would need at its fullest, with the lattice's spacing multiplied by `coarsening`. */
export function modelBytes({ model, maxPoints }: Field, lattice: Lattice, coarsening = 1): number {
  const nodes = lattice.nodes.length / coarsening ** 2;
  // Σ₀ and three states of the filter.
  if (model.kind === 'advection') return 4 * 8 * nodes * nodes;
  const lowRank = 8 * maxPoints * (nodes + maxPoints);
  if (model.kind !== 'gmrf' || !model.spde) return lowRank;
  const { size, band } = new Box(lattice);
  return lowRank + BandMatrix.bytes(size / coarsening ** 2, band / coarsening);
}

/** The least spacing, to two figures, at which the model fits in memory. */
export function spacingThatFits(field: Field, lattice: Lattice): number {
  // The margin allows for the rim, whose share of the nodes grows with the spacing.
  let coarsening = 1;
  while (modelBytes(field, lattice, coarsening) > 0.85 * MAX_MODEL_BYTES) coarsening *= 1.05;
  const spacing = coarsening * lattice.shape.spacing;
  const step = 10 ** (Math.floor(Math.log10(spacing)) - 1);
  return Number((Math.ceil(spacing / step) * step).toPrecision(2));
}
