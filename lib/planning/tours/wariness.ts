// A stationary model is equally sure everywhere. Real water surprises it most at the area's edge and where the map is steep.
import type { Lattice } from '#lib/core/geo/lattice';
import { moved, type Point } from '#lib/core/geo/point';
import { entryOf } from '#lib/core/maps';

/**
 * Shores and river mouths drive a field, and towards them a map can only extrapolate. Variance is multiplied by
 * 1 + `weight` × the share of a column's surroundings that is off the map, out to `reach` of the map's width.
 */
const RIM = { weight: 1.5, reach: 1 / 12 };
/** The share of the variance that is taken to go with the map's squared slope, smoothed so many times. */
const STEEP = { share: 0.5, passes: 3 };

const surroundings = new WeakMap<Lattice, { neighbours: number[][]; offMap: number[] }>();

/** The variance at each node, as a tour should reckon it. */
export function waryVariance(lattice: Lattice, mean: Float64Array, variance: Float64Array): Float64Array {
  const { columns, steps, shape } = lattice;
  const columnAt = (point: Point): number | undefined =>
    lattice.cellAt({ ...point, depth: shape.depths[0] }).node;
  const { neighbours, offMap } = entryOf(surroundings, lattice, () => {
    const reach = Math.max(1, RIM.reach * Math.sqrt(columns.length));
    const around = (column: Point, cells: number): number[] =>
      steps.flatMap((step) => columnAt(moved(column, step, cells)) ?? []);
    return {
      neighbours: columns.map((column) => around(column, 1)),
      offMap: columns.map(
        (column) =>
          1 - (around(column, reach / 2).length + around(column, reach).length) / (2 * steps.length),
      ),
    };
  });
  const amongNeighbours = (value: (node: number, other: number) => number): Float64Array =>
    mean.map((_, node) => {
      const column = node % columns.length;
      let sum = 0;
      for (const other of neighbours[column]) sum += value(node, node - column + other);
      return sum / (neighbours[column].length || 1);
    });
  let squares = amongNeighbours((node, other) => (mean[node] - mean[other]) ** 2);
  for (let pass = 0; pass < STEEP.passes; pass++) {
    const rougher = squares;
    squares = amongNeighbours((_, other) => rougher[other]);
  }
  // A map that is level for its doubt has no slopes to go by, and its last digits must not count as some.
  const level = (1e-4 * variance.reduce((a, b) => a + b)) / mean.length;
  const usual = level + squares.reduce((a, b) => a + b) / mean.length || 1;
  return variance.map(
    (value, node) =>
      value *
      (1 + RIM.weight * offMap[node % columns.length]) *
      (1 - STEEP.share + (STEEP.share * (level + squares[node])) / usual),
  );
}
