import { LRUCache } from 'lru-cache';
import type { Cell, Lattice } from '#lib/geo/lattice';
import type { Position } from '#lib/geo/point';
import type { Field } from './field.js';

const CACHE_BYTES = 96 * 1024 * 1024;

/** A field's prior on a lattice. It never changes, so any number of models can share it. */
export class GridPrior {
  readonly mean: Float64Array;
  private readonly columns = new LRUCache<string, Float64Array>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (column) => column.byteLength,
  });

  constructor(
    readonly field: Field,
    readonly lattice: Lattice,
  ) {
    this.mean = Float64Array.from(lattice.nodes, field.prior);
  }

  /** Σ[:, cell], as a copy. Successive steps share most of their candidates, hence the cache. */
  column({ key, east, north, depth }: Cell): Float64Array {
    let column = this.columns.get(key);
    if (!column) {
      const { nodes } = this.lattice;
      const at: Position = { east, north, depth };
      column = new Float64Array(nodes.length);
      for (let i = 0; i < nodes.length; i++) column[i] = this.field.covariance.between(nodes[i], at);
      this.columns.set(key, column);
    }
    return column.slice();
  }
}
