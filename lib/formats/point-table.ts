import { parse } from 'csv-parse/sync';
import { InputError, messageOf } from '#lib/input-error';
import { decodeText } from './decode-text.js';
import { isHeadingFor } from './quantities.js';

const DELIMITERS = [',', ';', '\t', '|', ' '];
const MAX_TITLE_LINES = 200;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** A spreadsheet's errors, such as #VALUE! and #N/A, also start with #, and must not pass for comments. */
const COMMENT = /^#(?![A-Z/0]+[!?]$|N\/A$)/;
const MISSING = /^(|nan|na|n\/a|#n\/a|null|none|-+)$/i;
/** Fill values that ocean models write for land, often without declaring them. */
const FILLS = new Set([-999, -9999, -99999, -32767, -32768]);

interface Row {
  line: number;
  cells: string[];
}

/** Delimited text with a latitude and a longitude on each row. */
export class PointTable {
  readonly headings: string[];
  readonly lat: number[];
  readonly lon: number[];
  private readonly rows: Row[];
  private readonly delimiter: string;

  constructor(
    private readonly file: string,
    bytes: Uint8Array,
  ) {
    const lines = decodeText(bytes).split('\n');
    const header = findHeader(lines);
    if (!header) {
      throw new InputError(
        `${file} has no row of headings with "lat" and "lon". It must be delimited text, such as CSV.`,
      );
    }
    this.headings = header.cells;
    this.delimiter = header.delimiter;
    this.rows = this.readRows(lines, header.line);
    this.lat = this.coordinate('lat', -90, 90);
    this.lon = this.coordinate('lon', -180, 360);
  }

  has(quantity: string): boolean {
    return this.headings.some((heading) => isHeadingFor(quantity, heading));
  }

  /** NaN where a value is missing. */
  column(quantity: string): number[] {
    const index = this.indexOf(quantity);
    return this.rows.map(({ line, cells }) => {
      const cell = cells.at(index) ?? '';
      if (MISSING.test(cell)) return NaN;
      const text = cell.replace('−', '-').replace(',', '.');
      if (!NUMBER.test(text))
        this.refuse(line, `${quantity} is "${cell.slice(0, 40)}". Write a plain decimal number.`);
      const value = Number(text);
      return FILLS.has(value) || Math.abs(value) > 1e15 ? NaN : value;
    });
  }

  private coordinate(quantity: string, min: number, max: number): number[] {
    const values = this.column(quantity);
    const bad = values.findIndex((value) => !(value >= min && value <= max));
    if (bad >= 0) {
      const found = Number.isNaN(values[bad]) ? 'missing' : values[bad];
      this.refuse(
        this.rows[bad].line,
        `${quantity} is ${found}. Give decimal degrees between ${min} and ${max}.`,
      );
    }
    return values;
  }

  private indexOf(quantity: string): number {
    const exact = this.headings.filter((heading) => heading === quantity);
    const matches =
      exact.length > 0 ? exact : this.headings.filter((heading) => isHeadingFor(quantity, heading));
    if (matches.length === 1) return this.headings.indexOf(matches[0]);
    throw new InputError(
      matches.length === 0
        ? `${this.file} has no column "${quantity}". Its columns are: ${this.headings.join(', ')}.`
        : `${this.file} has several columns for ${quantity}: ${matches.join(', ')}. Name one exactly, or remove the others.`,
    );
  }

  private readRows(lines: readonly string[], headerLine: number): Row[] {
    const rows: Row[] = [];
    try {
      parse(lines.slice(headerLine).join('\n'), {
        ...dialect(this.delimiter),
        on_record: (record: string[], { lines: line }) => {
          const cells = cellsOf(record, this.delimiter);
          if (cells.some((cell) => cell) && !COMMENT.test(cells[0]))
            rows.push({ line: headerLine + line, cells });
          return null;
        },
      });
    } catch (error) {
      throw new InputError(`${this.file} is not well-formed delimited text: ${messageOf(error)}`);
    }
    const isUnitsRow =
      rows.length > 0 &&
      !/\d/.test(rows[0].cells.at(this.indexOf('lat')) ?? '0') &&
      !rows[0].cells.some((cell) => NUMBER.test(cell) && cell !== '1');
    if (isUnitsRow) rows.shift();
    const wide = rows.find(({ cells }) => cells.slice(this.headings.length).some((cell) => cell));
    if (wide) {
      this.refuse(
        wide.line,
        'there are more values than headings. With decimal commas, separate the columns by semicolons.',
      );
    }
    return rows;
  }

  private refuse(line: number, message: string): never {
    throw new InputError(`${this.file}, line ${line}: ${message}`);
  }
}

function dialect(delimiter: string): { delimiter: string; relax_column_count: true; relax_quotes: true } {
  return { delimiter, relax_column_count: true, relax_quotes: true };
}

function cellsOf(record: readonly string[], delimiter: string): string[] {
  const cells = record.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  return delimiter === ' ' ? cells.filter((cell) => cell) : cells;
}

/** The first line that some delimiter splits into headings for both coordinates. */
function findHeader(lines: readonly string[]): (Row & { delimiter: string }) | undefined {
  for (const delimiter of DELIMITERS) {
    for (const [index, line] of lines.slice(0, MAX_TITLE_LINES).entries()) {
      const cells = splitLine(line.replace(/^#\s*/, ''), delimiter);
      const names = (quantity: string): boolean => cells.some((cell) => isHeadingFor(quantity, cell));
      if (names('lat') && names('lon')) return { line: index + 1, cells, delimiter };
    }
  }
  return undefined;
}

function splitLine(line: string, delimiter: string): string[] {
  try {
    return cellsOf(parse(line.slice(0, 100_000), dialect(delimiter)).at(0) ?? [], delimiter);
  } catch {
    return []; // A title with an unmatched quote.
  }
}
