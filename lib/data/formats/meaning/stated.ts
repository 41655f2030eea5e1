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
