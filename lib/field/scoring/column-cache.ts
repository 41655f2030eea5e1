import type { Arena } from '#lib/core/numerics/arena';
import type { Matrix } from '#lib/core/numerics/matrix';
import { clamp } from '#lib/core/numerics/scalar';
import type { Posterior, Spot } from '../belief.js';

const BYTES = 48e6;

/** The covariance of every node with the spots asked about lately. A search asks about the same ones many times. */
export class ColumnCache {
  /** The most spots that `load` takes. */
  readonly capacity: number;
  private readonly store: Matrix;
  private readonly slots = new Map<Spot['key'], number>();

  constructor(
    private readonly posterior: Posterior,
    nodes: number,
    arena: Arena,
  ) {
    this.capacity = clamp(Math.floor(BYTES / 8 / nodes), 32, 2048);
    this.store = arena.blank(nodes, this.capacity);
  }

  /** The spots must be distinct. */
  load(spots: readonly Spot[]): void {
    let missing = spots.filter(({ key }) => !this.slots.has(key));
    if (missing.length === 0) return;
    if (this.slots.size + missing.length > this.capacity) {
      this.slots.clear();
      missing = [...spots];
    }
    this.posterior.toNodes(missing, this.store.columnRange(this.slots.size, missing.length));
    for (const { key } of missing) this.slots.set(key, this.slots.size);
  }

  column({ key }: Spot): Matrix {
    const slot = this.slots.get(key);
    if (slot === undefined) throw new RangeError('The column was not loaded.');
    return this.store.column(slot);
  }
}
