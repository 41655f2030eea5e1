import { type Arena, withScratch } from './arena.js';
import { cholesky, DIAGONAL_BLOCK, solveLower, solveUpper, subtractSquare } from './cholesky.js';
import { Matrix } from './matrix.js';

const PANEL = 32;

interface Panel {
  first: number;
  diagonal: Matrix;
  below: Matrix;
}

/** A symmetric matrix that is zero beyond `band` diagonals, and after `factor` its Cholesky factor. */
export class BandMatrix {
  /** Indexed as the whole matrix. Columns overlap in memory, so only the lower band and a margin are real. */
  readonly lower: Matrix;
  private readonly panels: Panel[] = [];

  static bytes(size: number, band: number): number {
    return 8 * size * (band + PANEL + DIAGONAL_BLOCK + 1);
  }

  constructor(
    arena: Arena,
    size: number,
    private readonly band: number,
  ) {
    const { data } = arena.zeros(BandMatrix.bytes(size, band) / 8);
    this.lower = new Matrix(data, size, size, 0, 1, band + PANEL + DIAGONAL_BLOCK);
    for (let first = 0; first < size; first += PANEL) {
      const width = Math.min(PANEL, size - first);
      this.panels.push({
        first,
        diagonal: this.lower.block(first, first, width, width),
        below: this.lower.block(first + width, first, Math.min(band, size - first - width), width),
      });
    }
  }

  factor(): this {
    for (const { first, diagonal, below } of this.panels) {
      const next = first + diagonal.rows;
      solveLower(cholesky(diagonal), below.T);
      subtractSquare(this.lower.block(next, next, below.rows, below.rows), below);
    }
    return this;
  }

  /** B ← (LLᵀ)⁻¹B. Rows of B before `firstRow` must be zero. */
  solve(b: Matrix, firstRow = 0): Matrix {
    for (const { first, diagonal, below } of this.panels.slice(Math.floor(firstRow / PANEL))) {
      const solved = solveLower(diagonal, b.rowRange(first, diagonal.rows));
      b.rowRange(first + diagonal.rows, below.rows).addProduct(below, solved, -1);
    }
    return this.solveUpper(b);
  }

  /** B ← L⁻ᵀB, which turns white noise into a draw whose precision is LLᵀ. */
  solveUpper(b: Matrix): Matrix {
    for (const { first, diagonal, below } of this.panels.toReversed()) {
      const solved = b.rowRange(first + diagonal.rows, below.rows);
      solveUpper(diagonal, b.rowRange(first, diagonal.rows).addProduct(below.T, solved, -1));
    }
    return b;
  }

  /**
   * The entries of Z = (LLᵀ)⁻¹ within the band, by Takahashi's recursion: with Y = L₂₁L₁₁⁻¹, Z₂₁ = −Z₂₂Y and
   * Z₁₁ = (L₁₁L₁₁ᵀ)⁻¹ − YᵀZ₂₁. `visit` gets each column from its diagonal down, valid only during the call.
   */
  selectedInverse(visit: (column: number, entries: Float64Array) => void): void {
    withScratch((scratch) => {
      const side = PANEL + this.band;
      let [window, previous] = [scratch.blank(side, side), scratch.blank(side, side)];
      const work = scratch.blank(this.band, PANEL);
      for (const { first, diagonal, below } of this.panels.toReversed()) {
        const { rows, columns } = below;
        const y = solveUpper(diagonal, work.block(0, 0, rows, columns).assign(below).T).T;
        const z22 = window.block(columns, columns, rows, rows).assign(previous);
        const z21 = window.block(columns, 0, rows, columns).scale(0).addProduct(z22, y, -1);
        const z11 = window.block(0, 0, columns, columns).scale(0);
        for (let k = 0; k < columns; k++) z11.set(k, k, 1);
        solveUpper(diagonal, solveLower(diagonal, z11)).addProduct(y.T, z21, -1);
        window.block(0, columns, columns, rows).assign(z21.T);
        for (let k = 0; k < columns; k++) visit(first + k, window.values(k).subarray(k, columns + rows));
        [window, previous] = [previous, window];
      }
    });
  }
}
