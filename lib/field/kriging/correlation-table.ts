import type { Lattice } from '#lib/core/geo/lattice';
import { distance } from '#lib/core/geo/point';
import { Arena } from '#lib/core/numerics/arena';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Covariance } from '../covariance.js';

const MAX_ENTRIES = 1e6;

/** Between two nodes, correlation depends on their offset alone. So a column of Σ is copied out of a table, in runs. */
export class CorrelationTable {
  private readonly arena = Arena.lasting();
  /** A column for each gap in depth, and a row for each offset (i, j), with j fastest. */
  private readonly table: Matrix;
  /** The row and the length of each unbroken run of the lattice's columns. */
  private readonly runs: Matrix;
  private readonly rows: number[];
  private readonly centre: number;

  /** Undefined if it would be too large to stay in the processor's cache, or to be worth making. */
  static of(covariance: Covariance, lattice: Lattice): CorrelationTable | undefined {
    const { depths } = lattice.shape;
    const gaps = [...new Set(depths.flatMap((a) => depths.map((b) => Math.abs(a - b))))];
    return 4 * lattice.span[0] * lattice.span[1] * gaps.length <= MAX_ENTRIES
      ? new CorrelationTable(covariance, lattice, gaps)
      : undefined;
  }

  private constructor(
    covariance: Covariance,
    private readonly lattice: Lattice,
    private readonly gaps: readonly number[],
  ) {
    const [height, width] = lattice.span;
    this.table = this.arena.blank(4 * height * width, gaps.length);
    this.centre = 2 * width * height + width;
    for (let row = 0; row < this.table.rows; row++) {
      const offset = lattice.centre(Math.floor(row / (2 * width)) - height, (row % (2 * width)) - width);
      const lateral = distance(offset, { east: 0, north: 0 });
      gaps.forEach((gap, column) => this.table.set(row, column, covariance.correlation(lateral, gap, 0)));
    }
    this.rows = lattice.indices.map(([i, j]) => 2 * width * i + j);
    const runs: [row: number, length: number][] = [];
    this.rows.forEach((row, k) => {
      if (row === this.rows[k - 1] + 1) runs[runs.length - 1][1]++;
      else runs.push([row, 1]);
    });
    this.runs = this.arena.vector(runs.flat());
  }

  /** Writes factor · sd · the correlation of every node with this one. */
  write(node: number, sd: Matrix, factor: number, out: Matrix): void {
    const { table, runs, rows, gaps } = this;
    const { depths } = this.lattice.shape;
    const own = depths[Math.floor(node / rows.length)];
    const origin = table.pointer + 8 * (this.centre - rows[node % rows.length]);
    for (let layer = 0; layer < depths.length; layer++) {
      const from = origin + 8 * table.across * gaps.indexOf(Math.abs(depths[layer] - own));
      const first = 8 * layer * rows.length;
      kernels.multiplyRuns(
        runs.rows / 2,
        runs.pointer,
        from,
        sd.pointer + first,
        factor,
        out.pointer + first,
      );
    }
  }
}
