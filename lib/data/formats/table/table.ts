import type { Stated } from '../meaning/stated.js';
import type { ReadContext } from '../read-options.js';
import type { DateOrder } from '../times.js';
import type { CellParser } from './time-column.js';

/** How to get a number from each row's cells. */
export interface TableColumn {
  stated: Stated;
  text: (cells: readonly string[]) => string;
  parse: CellParser;
  /** Called before each pass, if `parse` remembers the rows before. */
  restart?: () => void;
}

/** The rows under one layout of headings, each with the header's constants after its own cells. */
export interface Table {
  context: ReadContext;
  headings: string[];
  sample: readonly (readonly string[])[];
  all(): Iterable<readonly string[]>;
  /** The first rows' cells in one column, without the missing ones. */
  cellsOf: (index: number) => string[];
  /** The names that the user gives, by index. */
  chosen: ReadonlyMap<number, string>;
  /** What the header or the maker's documentation says of its times. */
  clock: { zone?: string; dates?: DateOrder };
}
