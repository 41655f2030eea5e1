import { parse } from 'csv-parse/sync';
import { InputError } from '#lib/core/input-error';
import { take } from '../take.js';
import { findHeader, type Header } from './find-header.js';
import { type Cells, isData, MAX_TITLE_LINES, type Sheet } from './sheet.js';

const DELIMITERS = [',', ';', '\t', '|', ' '];
const MAX_LINES_IN_CELL = 100;
/** A quotation mark, a space, or anything but ASCII. */
const NEEDS_CARE = /[^!#-~]/;
/** What stands before the headings on their line: a comment's mark, or the key under which AML lists them. */
const LEAD = /^\s*[#%]\s*|(?<=^"?)(?:Columns|Units)\s*=\s*/;
/** A line of values has a cell that is a number or a time, and a line of headings has none. */
const NUMBER_CELLS = new Map(
  DELIMITERS.map((mark) => [
    mark,
    new RegExp(`(?:^|[${mark}]) ?"?[+-]?\\.?\\d[\\d.,:/TZeE+ -]*"?(?:$|[${mark}])`),
  ]),
);

function hasNumber(line: string, delimiter: string): boolean {
  return NUMBER_CELLS.get(delimiter)?.test(line.slice(0, 2000)) ?? false;
}

/** A spreadsheet that did not know a file's delimiter saves each line as one cell. */
export function unwrapped(lines: () => Iterable<string>): () => Iterable<string> {
  const isCell = (line: string): boolean =>
    /^".*"$/.test(line) && !line.slice(1, -1).replaceAll('""', '').includes('"');
  const head = take(lines(), 20).filter(Boolean);
  if (head.length < 2 || !head.every(isCell)) return lines;
  return function* () {
    for (const line of lines()) yield isCell(line) ? line.slice(1, -1).replaceAll('""', '"') : line;
  };
}

export function delimitedSheet(file: string, lines: () => Iterable<string>): Sheet | undefined {
  const head = take(lines(), MAX_TITLE_LINES + 5).map((line, k, all) =>
    // A wide grid's rows need not all be split to find its first.
    k > 20 && all[k - 1].length > 2000 ? '' : line.replace(LEAD, ''),
  );
  const [best] = DELIMITERS.flatMap((delimiter) => {
    if (!head.some((line) => line.includes(delimiter))) return [];
    const splits = delimiter === ' ' ? [splitLine, splitAligned] : [splitLine];
    return splits.flatMap((split) => {
      const header = findHeader(head.map((line) => split(line, delimiter) ?? []));
      // Spaces also occur inside headings, so they are the last resort.
      return header ? [{ ...header, delimiter, score: header.score - (delimiter === ' ' ? 0.9 : 0) }] : [];
    });
  }).sort((a, b) => b.score - a.score) as ((Header & { delimiter: string }) | undefined)[];
  return best && sheetBelow(file, lines, best, best.delimiter);
}

/** The rows of some text under given headings, which stand on `line`. A file without any has them between two lines. */
export function sheetBelow(
  file: string,
  lines: () => Iterable<string>,
  { line, cells }: Cells,
  delimiter: string,
): Sheet {
  return {
    headings: cells,
    rows: () => rowsBelow(file, lines(), line, delimiter, cells.length, false),
    whole: {
      line,
      delimiter,
      *rows() {
        for (const [index, text] of take(lines(), line).entries()) {
          const own =
            index + 1 === line
              ? cells
              : (splitLine(text.replace(/^\s*([#%*]+|\/\/)\s*/, ''), delimiter) ?? [text]);
          if (index + 1 <= line && own.some(Boolean))
            yield { line: index + 1, cells: own, isComment: /^\s*[#%]/.test(text) };
        }
        yield* rowsBelow(file, lines(), line, delimiter, cells.length, true);
      },
      hasWordsBelow(last) {
        let at = 0;
        for (const text of lines())
          if (++at > last && !hasNumber(text, delimiter) && /\p{L}/u.test(text)) return true;
        return false;
      },
    },
  };
}

function* rowsBelow(
  file: string,
  lines: Iterable<string>,
  header: number,
  delimiter: string,
  width: number,
  withComments: boolean,
): Generator<Cells> {
  let line = 0;
  let open: { line: number; text: string } | undefined;
  for (const text of lines) {
    if (++line <= header) continue;
    const row = open ? { line: open.line, text: `${open.text}\n${text}` } : { line, text };
    const cells = splitLine(row.text, delimiter);
    open = cells ? undefined : row;
    if (cells && isData(cells)) {
      if (cells[0].includes('=')) cells[0] = cells[0].replace(LEAD, '');
      yield {
        line: row.line,
        cells: delimiter === ' ' && cells.length > width ? withWholeTimes(cells) : cells,
      };
    } else if (cells && withComments && /^\s*[#%]/.test(text))
      yield { line, cells: splitLine(text.replace(LEAD, ''), delimiter) ?? [], isComment: true };
    if (open && line - open.line > MAX_LINES_IN_CELL) break;
  }
  if (open)
    throw new InputError(`${file}, line ${open.line}: a quotation mark is never closed. Close or remove it.`);
}

/** Undefined if a quoted cell runs on to the next line. */
export function splitLine(line: string, delimiter: string): string[] | undefined {
  if (delimiter !== ' ' && !NEEDS_CARE.test(line)) return line.split(delimiter);
  const visible = line.replace(/[\0\u200b\ufeff]/g, '');
  if (delimiter === ' ' && !visible.includes('"'))
    // A unit in brackets belongs to the heading before it.
    return visible
      .trim()
      .replace(/\s+/g, ' ')
      .split(/(?<! &) (?![([][\p{L}°%]|& |[^ ([]{0,20}[)\]](?: |$))/u);
  const text = delimiter === ' ' ? visible.trim().replace(/\s+/g, ' ') : visible;
  // Splitting is several times as fast as the parser, which only quotes need.
  if (!text.includes('"')) return text.split(delimiter).map((cell) => cell.trim());
  try {
    const [cells = []] = parse(text, { delimiter, relax_quotes: true, record_delimiter: '\0' });
    return cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  } catch {
    return undefined;
  }
}

/** Headings that hold single spaces, and are set apart by several. */
function splitAligned(line: string): string[] | undefined {
  return hasNumber(line, ' ') ? withWholeTimes(splitLine(line, ' ') ?? []) : line.trim().split(/\s{2,}|\t/);
}

/** Spaces part a date from its time of day too. */
function withWholeTimes(cells: string[]): string[] {
  const clock = cells.findIndex(
    (cell, k) => /^\d\d?:\d\d/.test(cell) && /^\d+[-/.]\w+[-/.]\d+$/.test(cells[k - 1] ?? ''),
  );
  return clock < 0 ? cells : cells.toSpliced(clock - 1, 2, `${cells[clock - 1]} ${cells[clock]}`);
}
