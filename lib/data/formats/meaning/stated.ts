import type { Row } from '../data-file.js';
import type { Projection } from '../raster/degrees.js';

export const FLAG_SCHEMES = ['qartod', 'argo', 'woce', 'odv'] as const;
export type FlagScheme = (typeof FLAG_SCHEMES)[number];

/** All that a file states about one column or variable. A reader hands this on, and judges none of it. */
export interface Stated {
  /** The file's own name for it. */
  source: string;
  unit?: string;
  standardName?: string;
  longName?: string;
  /** `up` or `down`. */
  positive?: string;
  /** What the format's own documentation says it is. Null if it is no known quantity, whatever its name. */
  quantity?: string | null;
  /** Its name if it is no known quantity. Default: `source`, without a unit in brackets. */
  name?: string;
  /** Of several columns for one quantity, the highest is taken, whatever their names. */
  precedence?: number;
  /** Where its values are quality flags. */
  flags?: {
    /** The columns that they are of, by `source`. Without any, its own name tells. */
    of?: string[];
    /** A known scheme, or the meaning of each value. */
    scheme?: FlagScheme | ReadonlyMap<number, string>;
  };
  /** How the reader came by it, if not as a plain column. */
  origin?: string;
  /** It is from a header, and the same in every row. */
  isConstant?: boolean;
  /** A pressure that the format's documentation calls absolute. */
  includesAir?: boolean;
  /** Why the reader has no numbers from it. */
  unread?: string;
}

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
