import { allocate, type Block, free } from './heap.js';
import { memory } from './kernels.js';
import { Matrix } from './matrix.js';

const abandoned = new FinalizationRegistry<Block[]>((blocks) => blocks.forEach(free));

/** Owns matrices in WebAssembly memory, and frees them together. */
export class Arena {
  private readonly blocks: Block[] = [];

  /** One to keep in an object. The collector releases it if its owner does not, but may be long about it. */
  static lasting(): Arena {
    const arena = new Arena();
    abandoned.register(arena, arena.blocks);
    return arena;
  }

  /** Holds whatever was there before. */
  blank(rows: number, columns = 1): Matrix {
    const block = allocate(8 * rows * columns);
    this.blocks.push(block);
    return new Matrix(new Float64Array(memory.buffer, block.start, rows * columns), rows, columns);
  }

  zeros(rows: number, columns = 1): Matrix {
    return this.blank(rows, columns).scale(0);
  }

  vector(values: ArrayLike<number>): Matrix {
    const vector = this.blank(values.length);
    vector.data.set(values);
    return vector;
  }

  copy(matrix: Matrix): Matrix {
    return this.blank(matrix.rows, matrix.columns).assign(matrix);
  }

  release(): void {
    this.blocks.splice(0).forEach(free);
  }
}

/** Runs a computation whose matrices do not outlive it. */
export function withScratch<T>(compute: (scratch: Arena) => T): T {
  const scratch = new Arena();
  try {
    return compute(scratch);
  } finally {
    scratch.release();
  }
}
