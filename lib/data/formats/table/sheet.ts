export interface Cells {
  line: number;
  cells: string[];
  isComment?: boolean;
}

/** Cells of text under a row of headings, from delimited text or a workbook. */
export interface Sheet {
  headings: string[];
  /** The rows below the headings that are neither blank nor comments. */
  rows(): Iterable<Cells>;
  /** For a file that may have settings above its headings, and more headings below. */
  whole?: {
    /** Of the headings. */
    line: number;
    delimiter: string;
    /** From the top, with comments. */
    rows(): Iterable<Cells>;
    /** False if no row below a line can be headings. It is much quicker than reading the rows. */
    hasWordsBelow(line: number): boolean;
  };
  /** What the columns are taken to be, where the file has no headings. */
  assumed?: string[];
}

export const MAX_TITLE_LINES = 1000;
/** A Slocum glider's full log has about 2,500. */
export const MAX_COLUMNS = 10_000;
/** A spreadsheet's errors, such as #VALUE! and #N/A, and station numbers such as #3, are not comments. */
const COMMENT = /^(#(?![A-Z/0]+[!?]$|N\/A$|#+$|\d+$)|\/\/|%|```)/;
/** A spreadsheet's last row, the end of a WOCE file and the title of a section are no readings. */
const MARKER = /^((grand )?(totals?|sum):?|\*?END_DATA\*?|\[[a-z ]*(data|header)\])$/i;

export function isData(cells: readonly string[]): boolean {
  return cells.some((cell) => cell) && !COMMENT.test(cells[0]) && !MARKER.test(cells[0]);
}

/** Without the empty cells at its end. */
export function widthOf(cells: readonly string[]): number {
  return cells.findLastIndex(Boolean) + 1;
}
