import { nativeProduct } from './blas.js';
import { kernels } from './kernels.js';

/**
 * A view of doubles in WebAssembly memory, by columns unless transposed. An Arena makes them.
 * Blocks, transposes and reversals share their entries with the original. A vector is a single column.
 */
export class Matrix {
  constructor(
    readonly data: Float64Array,
    readonly rows: number,
    readonly columns: number,
    readonly offset = 0,
    /** The strides from one row to the next, and from one column to the next. */
    readonly down = 1,
    readonly across = rows,
  ) {}

  get pointer(): number {
    return this.data.byteOffset + 8 * this.offset;
  }

  get T(): Matrix {
    return new Matrix(this.data, this.columns, this.rows, this.offset, this.across, this.down);
  }

  /** With the last row first. */
  get upsideDown(): Matrix {
    const { data, rows, columns, offset, down, across } = this;
    return new Matrix(data, rows, columns, offset + (rows - 1) * down, -down, across);
  }

  get(row: number, column = 0): number {
    return this.data[this.offset + row * this.down + column * this.across];
  }

  set(row: number, column: number, value: number): void {
    this.data[this.offset + row * this.down + column * this.across] = value;
  }

  add(row: number, column: number, value: number): void {
    this.data[this.offset + row * this.down + column * this.across] += value;
  }

  block(top: number, left: number, rows: number, columns: number): Matrix {
    const { data, offset, down, across } = this;
    return new Matrix(data, rows, columns, offset + top * down + left * across, down, across);
  }

  rowRange(first: number, count: number): Matrix {
    return this.block(first, 0, count, this.columns);
  }

  columnRange(first: number, count: number): Matrix {
    return this.block(0, first, this.rows, count);
  }

  column(index: number): Matrix {
    return this.columnRange(index, 1);
  }

  /** The entries of a column of an untransposed matrix, still shared. */
  values(column = 0): Float64Array {
    const start = this.offset + column * this.across;
    return this.data.subarray(start, start + this.rows);
  }

  assign(from: Matrix): this {
    kernels.copy(
      this.rows,
      this.columns,
      this.pointer,
      this.down,
      this.across,
      from.pointer,
      from.down,
      from.across,
    );
    return this;
  }

  scale(factor: number): this {
    kernels.scale(this.rows, this.columns, this.pointer, this.down, this.across, factor);
    return this;
  }

  /** this += α·A·B. */
  addProduct(a: Matrix, b: Matrix, alpha = 1): this {
    if (a.rows !== this.rows || a.columns !== b.rows || b.columns !== this.columns)
      throw new RangeError('The matrices do not conform.');
    // The kernel is fastest when it writes down columns.
    if (this.down !== 1 && this.across === 1) this.T.addProduct(b.T, a.T, alpha);
    else if (!nativeProduct(this, a, b, alpha)) {
      // prettier-ignore
      kernels.multiplyAdd(
        this.rows, this.columns, a.columns, alpha,
        a.pointer, a.down, a.across,
        b.pointer, b.down, b.across,
        this.pointer, this.down, this.across,
      );
    }
    return this;
  }
}
