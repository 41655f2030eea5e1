import { LRUCache } from 'lru-cache';
import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import { withScratch } from '#lib/core/numerics/arena';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Random } from '#lib/core/numerics/random';
import { drawFrequency } from '../draw-waves.js';
import type { Field } from '../field.js';
import type { LatticeCovariance } from '../kriging/prior-covariance.js';
import { perLattice } from '../per-lattice.js';
import type { Moment, Surface } from '../place.js';
import { BandedCovariance } from './banded-covariance.js';
import { Box } from './box.js';
import type { BoxCovariance } from './box-covariance.js';
import { spdeOperator } from './spde-operator.js';
import { couplings, StationaryCovariance } from './stationary-covariance.js';

const CACHE_BYTES = 32 * 1024 * 1024;
/** Columns are solved for this many at a time. */
const BATCH = 32;
/** The frequencies in a draw that varies in time. */
const FREQUENCIES = 24;

/** Σ = D·Q⁻¹·D. With spline weights D = I; given a stationary covariance, D gives every cell its sd exactly. */
class GmrfCovariance implements LatticeCovariance {
  private readonly box: Box;
  private readonly nodeCells: Int32Array;
  private solved: { inverse: BoxCovariance; scale: Float64Array; nodeVariance: Float64Array } | undefined;
  private readonly cache = new LRUCache<number, Float64Array>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (column) => column.byteLength,
  });

  constructor(
    private readonly field: Field,
    lattice: Lattice,
  ) {
    this.box = new Box(lattice);
    this.nodeCells = Int32Array.from(lattice.nodes, (node) => this.cellAt(node));
  }

  nodeVariance(): Float64Array {
    return this.solve().nodeVariance;
  }

  varianceAt(moment: Moment): number {
    const { inverse, scale } = this.solve();
    const cell = this.cellAt(moment);
    return inverse.variance[cell] * scale[cell] ** 2;
  }

  between(rows: readonly Moment[], columns: readonly Moment[], out: Matrix): void {
    const [rowCells, columnCells] = [rows, columns].map((moments) =>
      moments.map((moment) => this.cellAt(moment)),
    );
    // Σ is symmetric, so solve for whichever side needs fewer new columns.
    const unknown = (cells: number[]): number => cells.filter((cell) => !this.cache.has(cell)).length;
    if (unknown(rowCells) < unknown(columnCells)) return this.between(columns, rows, out.T);
    const { covariance } = this.field;
    this.eachColumn(columnCells, (column, j) =>
      rowCells.forEach((cell, i) => {
        out.set(
          i,
          j,
          column[cell] * (covariance.timeDecay ? covariance.persistence(rows[i].time - columns[j].time) : 1),
        );
      }),
    );
  }

  toNodes(moments: readonly Moment[], time: number, out: Matrix): void {
    const { nodeCells } = this;
    this.eachColumn(
      moments.map((moment) => this.cellAt(moment)),
      (column, j) => {
        const [values, persistence] = [
          out.values(j),
          this.field.covariance.persistence(time - moments[j].time),
        ];
        for (let node = 0; node < values.length; node++) values[node] = column[nodeCells[node]] * persistence;
      },
    );
  }

  /** The field exists in the box alone. A reading one cell outside is its neighbour's mirror image. */
  informsMap(moment: Moment): boolean {
    return this.box
      .coordinatesAt(moment)
      .every((index, axis) => index >= -1 && index <= this.box.counts[axis]);
  }

  /** Σₖ (aₖ cos ωₖt + bₖ sin ωₖt)/√K, where a and b are draws in space and ω follows the time kernel's spectrum. */
  draw(random: Random): Surface {
    const { inverse, scale } = this.solve();
    const { covariance } = this.field;
    const inSpace = (): Float64Array =>
      withScratch((scratch) => {
        const noise = scratch.vector(scale.map(() => random.normal()));
        inverse.colour(noise);
        return scale.map((factor, cell) => factor * noise.get(cell));
      });
    const waves = Array.from({ length: covariance.timeDecay ? FREQUENCIES : 1 }, () => ({
      a: inSpace(),
      b: inSpace(),
      frequency: drawFrequency(covariance, random),
    }));
    return (place) => {
      const [cell, time] = [this.cellAt(place), place.time ?? 0];
      const sum = waves.reduce(
        (total, { a, b, frequency }) =>
          total + a[cell] * Math.cos(frequency * time) + b[cell] * Math.sin(frequency * time),
        0,
      );
      return sum / Math.sqrt(waves.length);
    };
  }

  private cellAt(position: Position): number {
    return this.box.cellOf(this.box.coordinatesAt(position));
  }

  private eachColumn(cells: readonly number[], use: (column: Float64Array, index: number) => void): void {
    const { inverse, scale } = this.solve();
    for (let first = 0; first < cells.length; first += BATCH) {
      const batch = cells.slice(first, first + BATCH);
      const columns = new Map(batch.map((cell) => [cell, this.cache.get(cell)]));
      const missing = [...columns.keys()].filter((cell) => !columns.get(cell));
      withScratch((scratch) => {
        const solved = scratch.blank(this.box.size, missing.length);
        if (missing.length > 0) inverse.columns(missing, solved);
        missing.forEach((cell, k) => {
          const column = solved.values(k).slice();
          for (let i = 0; i < column.length; i++) column[i] *= scale[i] * scale[cell];
          columns.set(cell, column);
          this.cache.set(cell, column);
        });
      });
      batch.forEach((cell, k) => use(columns.get(cell) ?? scale, first + k));
    }
  }

  private solve(): NonNullable<typeof this.solved> {
    if (this.solved) return this.solved;
    const {
      box,
      field: { model, covariance },
    } = this;
    const spde = model.kind === 'gmrf' ? model.spde : undefined;
    const inverse = spde
      ? new BandedCovariance(box, spdeOperator(box, spde))
      : new StationaryCovariance(box, couplings(box, covariance));
    const scale = inverse.variance.map((variance, cell) =>
      spde ? 1 : covariance.sdAt(box.positionOf(cell)) / Math.sqrt(variance),
    );
    const nodeVariance = Float64Array.from(
      this.nodeCells,
      (cell) => inverse.variance[cell] * scale[cell] ** 2,
    );
    return (this.solved = { inverse, scale, nodeVariance });
  }
}

export const gmrfCovariance = perLattice((field, lattice) => new GmrfCovariance(field, lattice));
