import type { Lattice } from '#lib/core/geo/lattice';
import { distance } from '#lib/core/geo/point';
import type { Arena } from '#lib/core/numerics/arena';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Covariance } from '../covariance.js';

const MAX_ENTRIES = 1e6;

/** Between two nodes, correlation depends on their offset alone. So a column of Σ is copied out of a table, in runs. */
export class CorrelationTable {
  /** A column for each gap in depth, and a row for each offset (i, j), with j fastest. */
  private readonly table: Matrix;
  /** The row and the length of each unbroken run of the lattice's columns. */
  private readonly runs: Matrix;
  private readonly rows: number[];
  private readonly centre: number;

  /** Undefined if it would be too large to stay in the processor's cache, or to be worth making. */
  static of(covariance: Covariance, lattice: Lattice, arena: Arena): CorrelationTable | undefined {
    if (covariance.lateralDecay + covariance.depthDecay === 0) return undefined;
    const heights = lattice.shape.depths.map((depth) =>
      covariance.depthDecay > 0 ? covariance.height(depth) : 0,
    );
    const gaps = [...new Set(heights.flatMap((a) => heights.map((b) => Math.abs(a - b))))];
    return 4 * lattice.span[0] * lattice.span[1] * gaps.length <= MAX_ENTRIES
      ? new CorrelationTable(covariance, lattice, heights, gaps, arena)
      : undefined;
  }

  private constructor(
    covariance: Covariance,
    lattice: Lattice,
    private readonly heights: readonly number[],
    private readonly gaps: readonly number[],
    arena: Arena,
  ) {
    const [height, width] = lattice.span;
    this.table = arena.blank(4 * height * width, gaps.length);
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
    this.runs = arena.vector(runs.flat());
  }

  /** Writes factor · sd · the correlation of every node with this one, or after the first term adds it. */
  write(node: number, sd: Matrix, factor: number, out: Matrix, isFirst: boolean): void {
    const { table, runs, rows, gaps, heights } = this;
    const own = heights[Math.floor(node / rows.length)];
    const origin = table.pointer + 8 * (this.centre - rows[node % rows.length]);
    for (let layer = 0; layer < heights.length; layer++) {
      const from = origin + 8 * table.across * gaps.indexOf(Math.abs(heights[layer] - own));
      const first = 8 * layer * rows.length;
      kernels.multiplyRuns(
        runs.rows / 2,
        runs.pointer,
        from,
        sd.pointer + first,
        factor,
        out.pointer + first,
        Number(!isFirst),
      );
    }
  }
}
