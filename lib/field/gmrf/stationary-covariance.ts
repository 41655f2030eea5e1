import { Arena, withScratch } from '#lib/core/numerics/arena';
import { Matrix } from '#lib/core/numerics/matrix';
import type { Covariance } from '../covariance.js';
import { type Box, type Triple, triple } from './box.js';
import type { BoxCovariance } from './box-covariance.js';

/** κ times the range, by the dimensions that vary: the solution is Matérn with ν = 3/2, 1 or 1/2. */
const REACH = [1, 4.743865, 3.998522, 2.995732];
/** An axis with no range is given this many times the box's length. */
const ENDLESS = 1000;

/**
 * H/(κh)² along each axis, such that correlation falls to about 0.05 at the ranges. On a lattice a solution decays
 * by μ a cell where 2(cosh μ − 1) = (κh)²/H.
 */
export function couplings(box: Box, { settings: { range } }: Covariance): Triple {
  const ranges = [range.lateral, range.lateral, range.depth];
  const reach = REACH[ranges.filter((length, axis) => length !== undefined && box.counts[axis] > 1).length];
  return triple((axis) => {
    const cells = Math.min((ranges[axis] ?? Infinity) / box.steps[axis], ENDLESS * box.counts[axis]);
    return 1 / (2 * Math.sinh(Math.min(reach / cells, 50) / 2)) ** 2;
  });
}

/**
 * With κ and a diagonal H the same everywhere, cosines are the eigenvectors of A, so Q⁻¹ ∝ ΦΛ⁻²Φᵀ needs no factor.
 * A column is three small matrix products, one along each axis.
 */
export class StationaryCovariance implements BoxCovariance {
  readonly variance: Float64Array;
  private readonly arena = Arena.lasting();
  /** Φ for each axis, fastest first, with a column for each frequency. */
  private readonly cosines: Matrix[];
  /** Λ⁻². */
  private readonly spectrum: Float64Array;

  constructor(
    private readonly box: Box,
    coupling: Triple,
  ) {
    const basis = (power: number): Matrix[] =>
      box.fastestFirst.map((axis) => {
        const n = box.counts[axis];
        const phi = this.arena.blank(n, n);
        for (let i = 0; i < n; i++) {
          for (let k = 0; k < n; k++)
            phi.set(i, k, (Math.sqrt((k ? 2 : 1) / n) * Math.cos((Math.PI * k * (i + 0.5)) / n)) ** power);
        }
        return phi;
      });
    this.cosines = basis(1);
    this.spectrum = Float64Array.from({ length: box.size }, (_, mode) => {
      const bends = box
        .coordinatesOf(mode)
        .map((k, axis) => 4 * coupling[axis] * Math.sin((Math.PI * k) / (2 * box.counts[axis])) ** 2);
      return (1 + bends[0] + bends[1] + bends[2]) ** -2;
    });
    this.variance = withScratch((scratch) =>
      synthesise(basis(2), scratch.vector(this.spectrum)).values().slice(),
    );
  }

  columns(cells: readonly number[], out: Matrix): void {
    const { box, cosines, spectrum } = this;
    cells.forEach((cell, column) => {
      const at = box.coordinatesOf(cell);
      const [fast, middle, slow] = cosines.map((phi, k) =>
        Float64Array.from({ length: phi.rows }, (_, mode) => phi.get(at[box.fastestFirst[k]], mode)),
      );
      const amplitudes = out.values(column);
      for (let c = 0, mode = 0; c < slow.length; c++) {
        for (let b = 0; b < middle.length; b++) {
          const outer = slow[c] * middle[b];
          for (let a = 0; a < fast.length; a++, mode++) amplitudes[mode] = outer * fast[a] * spectrum[mode];
        }
      }
      synthesise(cosines, out.column(column));
    });
  }

  colour(noise: Matrix): void {
    this.spectrum.forEach((power, mode) => noise.set(mode, 0, noise.get(mode) * Math.sqrt(power)));
    synthesise(this.cosines, noise);
  }
}

/** Applies a basis along each axis, in place. Each product also moves the fastest axis to last. */
function synthesise(bases: readonly Matrix[], amplitudes: Matrix): Matrix {
  return withScratch((scratch) => {
    const values = bases.reduce((from, phi) => {
      const rest = amplitudes.rows / phi.rows;
      return scratch
        .zeros(rest, phi.rows)
        .addProduct(new Matrix(from.data, phi.rows, rest, from.offset).T, phi.T);
    }, amplitudes);
    return amplitudes.assign(new Matrix(values.data, amplitudes.rows, 1));
  });
}
