import type { LatLon } from '#lib/core/geo/point';
import type { Projection } from '../raster/degrees.js';
import type { ReadContext } from '../read-options.js';
import type { Dataset, Range } from './dataset.js';

/** A dataset with what is needed to place it. */
export interface OpenDataset extends Dataset, ReadContext {
  /** For a grid that has projected axes and no latitudes. */
  projection: Projection | undefined;
}

/** The part of a grid that an area needs. */
export interface Patch {
  /** Rows, then columns. */
  dimensions: [string, string];
  rows: Range;
  /** Two, where the area lies across the seam of a global grid. */
  columns: Range[];
  /** Row by row. */
  places: LatLon[];
  /** Of a mesh, which is one row: the columns that the places are. */
  picks?: number[];
  cellSize?: number;
  triangles?: number[][];
}
