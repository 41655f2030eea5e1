import type { Arena } from '#lib/core/numerics/arena';
import { BandMatrix } from '#lib/core/numerics/band-matrix';
import { AXES, type Box, type Triple, triple } from './box.js';
import { diffusionRow, fieldsAt, type SpdeWeights, splinesAt } from './spline-fields.js';

/** A sparse matrix, as a map from column to entry for each row. */
export type SparseRows = Map<number, number>[];

/** The face between two cells that are neighbours along `axis`. */
export interface Face {
  axis: number;
  before: number;
  after: number;
  /** In cells. */
  centre: Triple;
  /** For each axis, the cells and weights that give the derivative of u along it, times the face's area. */
  derivatives: [cell: number, weight: number][][];
}

export function cellVolume({ steps }: Box): number {
  return steps[0] * steps[1] * steps[2];
}

/** Normal derivatives use the two cells at a face, and tangential ones four cells over 4h. No flux leaves the box. */
export function* facesOf(box: Box): Generator<Face> {
  const { steps, counts, strides } = box;
  for (let before = 0; before < box.size; before++) {
    const at = box.coordinatesOf(before);
    for (const axis of AXES.filter((along) => at[along] + 1 < counts[along])) {
      const after = before + strides[axis];
      const derivatives = AXES.map((along): [number, number][] => {
        const weight = cellVolume(box) / steps[axis] / steps[along];
        if (along === axis)
          return [
            [after, weight],
            [before, -weight],
          ];
        // Beyond a side of the box, u is its own mirror image.
        const [up, down] = [
          at[along] + 1 < counts[along] ? strides[along] : 0,
          at[along] > 0 ? strides[along] : 0,
        ];
        return [
          [before + up, weight / 4],
          [after + up, weight / 4],
          [before - down, -weight / 4],
          [after - down, -weight / 4],
        ];
      });
      yield {
        axis,
        before,
        after,
        derivatives,
        centre: triple((along) => at[along] + (along === axis ? 0.5 : 0)),
      };
    }
  }
}

/** A = V·diag(κ²) − A_H, the finite-volume form of κ² − ∇·H∇. `diffusion` gives a row of H at a face's centre. */
export function assemble(
  box: Box,
  kappa2: (at: Triple) => number,
  diffusion: (at: Triple, row: number) => Triple,
): SparseRows {
  const rows = Array.from(
    { length: box.size },
    (_, cell) => new Map([[cell, cellVolume(box) * kappa2(box.coordinatesOf(cell))]]),
  );
  const add = (row: number, column: number, value: number): unknown =>
    rows[row].set(column, (rows[row].get(column) ?? 0) + value);
  for (const { axis, before, after, centre, derivatives } of facesOf(box)) {
    const h = diffusion(centre, axis);
    for (const along of AXES) {
      for (const [cell, weight] of derivatives[along]) {
        add(before, cell, -h[along] * weight);
        add(after, cell, h[along] * weight);
      }
    }
  }
  return rows;
}

export function spdeOperator(box: Box, weights: SpdeWeights): SparseRows {
  const fields = (at: Triple): number[] => fieldsAt(weights, splinesAt(box, at));
  return assemble(
    box,
    (at) => Math.exp(fields(at)[0]),
    (at, row) => diffusionRow(fields(at), row),
  );
}

/** The factor of Q + ridge·I, where Q = AᵀA/V. Where H varies A is not symmetric, so it is Q that is factored. */
export function factorPrecision(box: Box, operator: SparseRows, ridge: number, arena: Arena): BandMatrix {
  const precision = new BandMatrix(arena, box.size, box.band);
  const volume = cellVolume(box);
  operator.forEach((row, cell) => {
    const [columns, values] = [[...row.keys()], [...row.values()]];
    for (let p = 0; p < columns.length; p++) {
      for (let q = 0; q < columns.length; q++)
        if (columns[p] >= columns[q])
          precision.lower.add(columns[p], columns[q], (values[p] * values[q]) / volume);
    }
    precision.lower.add(cell, cell, ridge);
  });
  return precision.factor();
}
