import { parse } from 'csv-parse/sync';
import { InputError } from '#lib/core/input-error';
import { quantityOf } from '../headings.js';
import { take } from '../take.js';
import { isNumber } from './numbers.js';

export interface Cells {
  line: number;
  cells: string[];
}

/** Cells of text under a row of headings, from delimited text or a workbook. */
export interface Sheet {
  headings: string[];
  /** The rows below the headings that are neither blank nor comments. */
  rows(): Iterable<Cells>;
}

export const MAX_TITLE_LINES = 1000;
const DELIMITERS = [',', ';', '\t', '|', ' '];
const MAX_LINES_IN_CELL = 100;
/** A spreadsheet's errors, such as #VALUE! and #N/A, and station numbers such as #3, are not comments. */
const COMMENT = /^(#(?![A-Z/0]+[!?]$|N\/A$|#+$|\d+$)|\/\/|%|```)/;
/** A spreadsheet's last row, which is no reading. */
const TOTAL = /^(grand )?(totals?|sum):?$/i;

export function isData(cells: readonly string[]): boolean {
  return cells.some((cell) => cell) && !COMMENT.test(cells[0]) && !TOTAL.test(cells[0]);
}

export function delimitedSheet(file: string, lines: () => Iterable<string>): Sheet | undefined {
  const head = take(lines(), MAX_TITLE_LINES + 5).map((line, k, all) =>
    // A wide grid's rows need not all be split to find its first.
    k > 20 && all[k - 1].length > 2000 ? '' : line.replace(/^\s*[#%]\s*/, ''),
  );
  const [best] = DELIMITERS.flatMap((delimiter) => {
    if (!head.some((line) => line.includes(delimiter))) return [];
    const header = findHeader(head.map((line) => splitLine(line, delimiter) ?? []));
    // Spaces also occur inside headings, so they are the last resort.
    return header ? [{ ...header, delimiter, score: header.score - (delimiter === ' ' ? 0.9 : 0) }] : [];
  }).sort((a, b) => b.score - a.score) as ((Header & { delimiter: string }) | undefined)[];
  return best && { headings: best.cells, rows: () => rowsBelow(file, lines(), best.line, best.delimiter) };
}

type Header = Cells & { score: number };

/** The row above the first numbers that names the most quantities, a position above all. */
export function findHeader(rows: readonly string[][]): Header | undefined {
  let best: Header | undefined;
  for (const [index, cells] of rows.entries()) {
    const filled = cells.filter((cell) => cell);
    if (filled.length < 2) continue;
    const numbers = filled.filter(isNumber).length;
    const isAxis = !best && numbers >= 2 && cells.slice(1).every((cell) => !cell || isNumber(cell));
    if (isAxis && /^$|lat|lon/i.test(cells[0]) && !isNumber(cells[0])) {
      const next = rows.slice(index + 1, index + 4).find(isData);
      if (next && isNumber(next[0])) return { line: index + 1, cells, score: 2 };
    }
    if (numbers * 2 >= filled.length) {
      if (best && best.score >= 4) break;
      continue;
    }
    const below = rows.slice(index + 1, index + 8).filter(isData);
    const fits = below.some((row) => Math.abs(row.length - cells.length) <= 1 && row.some(isNumber));
    const known = new Set(filled.map(quantityOf).filter(Boolean));
    const isPlaced = known.has('lat') && known.has('lon');
    const score = (isPlaced ? 4 : 0) + (fits ? 1 : 0) + Math.min(0.5, known.size / 20);
    const isProse = !isPlaced && (filled.some(isNumber) || new Set(filled).size * 2 < filled.length);
    if (score >= 1 && !isProse && score > (best?.score ?? 0)) best = { line: index + 1, cells, score };
  }
  return best;
}

function* rowsBelow(
  file: string,
  lines: Iterable<string>,
  header: number,
  delimiter: string,
): Generator<Cells> {
  let line = 0;
  let open: { line: number; text: string } | undefined;
  for (const text of lines) {
    if (++line <= header) continue;
    const row = open ? { line: open.line, text: `${open.text}\n${text}` } : { line, text };
    const cells = splitLine(row.text, delimiter);
    open = cells ? undefined : row;
    if (cells && isData(cells)) yield { line: row.line, cells };
    if (open && line - open.line > MAX_LINES_IN_CELL) break;
  }
  if (open)
    throw new InputError(`${file}, line ${open.line}: a quotation mark is never closed. Close or remove it.`);
}

/** Undefined if a quoted cell runs on to the next line. */
function splitLine(line: string, delimiter: string): string[] | undefined {
  const visible = line.replace(/[\0\u200b]/g, '');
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
