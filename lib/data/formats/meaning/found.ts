import type { Row } from '../data-file.js';
import type { Projection } from '../raster/degrees.js';
import type { Stated } from './stated.js';

/** Values are as the file has them, except that times are Unix seconds. */
export interface FoundRow extends Row {
  /** Which of the layouts it follows. Default: the first. */
  layout?: number;
  /** The text of cells that hold no number, by column. */
  unreadable?: Map<number, string>;
}

/** What a reader found in a file of rows. */
export interface Found {
  /** The columns. A file whose headings change on the way has several lists of them. */
  layouts: Stated[][];
  rows(): Iterable<FoundRow>;
  /** Of eastings and northings. */
  projection?: Projection;
  /** People put its columns together, so two that are equally well named must agree. */
  isTable?: boolean;
}
