import { InputError } from '#lib/core/input-error';
import { optionHint, type ReadContext } from '../read-options.js';

export type DecimalMark = 'point' | 'comma';

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const [POINT, COMMA, MINUS, ZERO] = ['.', ',', '-', '0'].map((sign) => sign.charCodeAt(0));
const MISSING = /^(|[+-]?(nan|inf(inity)?)|na|n\/a|n\.a\.|#n\/a|nd|null|none|missing|[-–—.?]+)$/i;
/** Fill values that models and instruments write, often without declaring them. */
const FILLS = new Set([-999, -999.9, -999.99, -9999, -9999.9, -99999, -32767, -32768, -9.99e-29]);
/** 1,234 and 1.234: either a decimal or a thousand. */
const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  point: /^[+-]?\d{1,3}(,\d{2,3})*,\d{3}(\.\d*)?$/,
  comma: /^[+-]?\d{1,3}(\.\d{3})+(,\d*)?$/,
};

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** NaN for a missing value, and undefined for text that is no number. */
export function parseNumber(cell: string, mark: DecimalMark = 'point'): number | undefined {
  const value = parseAnyNumber(cell, mark);
  return value !== undefined && ((value < 0 && FILLS.has(value)) || Math.abs(value) > 1e15) ? NaN : value;
}

/** Likewise, but a fill value is a number like any other. */
export function parseAnyNumber(cell: string, mark: DecimalMark): number | undefined {
  const short = shortDecimal(cell, mark === 'comma' ? COMMA : POINT);
  if (short !== undefined) return short;
  let text = cell;
  if (mark === 'comma' || !PLAIN.test(text)) {
    if (MISSING.test(text)) return NaN;
    text = text
      .normalize('NFKC')
      .replace(/^'|^="(.*)"$/, '$1')
      .replace(/^[−–]/, '-')
      .replace(/^\(([\d., ]+)\)$|^([\d., ]+)-$/, '-$1$2')
      .replace(/(?<=\d)[ '’](?=\d{3}(\D|$))/g, '')
      .replace(/(?<=\d)d(?=[+-]\d)/i, 'e');
    if (GROUPED[mark].test(text)) text = text.replaceAll(mark === 'point' ? ',' : '.', '');
    text = text.replace(',', '.');
    if (!PLAIN.test(text)) return undefined;
  }
  return Number(text);
}

/**
 * Most cells, several times as fast as a pattern and `Number`. Up to 15 digits and a power of ten are both exact, so
 * their quotient is rounded as `Number` would round it.
 */
function shortDecimal(cell: string, mark: number): number | undefined {
  const isNegative = cell.charCodeAt(0) === MINUS;
  let whole = 0;
  let digits = 0;
  let divisor = 0;
  for (let k = Number(isNegative); k < cell.length; k++) {
    const code = cell.charCodeAt(k);
    if (code >= ZERO && code <= ZERO + 9) {
      whole = 10 * whole + (code - ZERO);
      digits++;
      divisor *= 10;
    } else if (code === mark && divisor === 0) divisor = 1;
    else return undefined;
  }
  return digits > 0 && digits <= 15 ? (isNegative ? -whole : whole) / (divisor || 1) : undefined;
}

export function isNumber(cell: string): boolean {
  return !MISSING.test(cell) && (parseNumber(cell) ?? parseNumber(cell, 'comma')) !== undefined;
}

/** The mark that the cells prove, by a number that can be read in only one way. */
export function provenMark(cells: readonly string[]): DecimalMark | undefined {
  const marks = cells.flatMap((cell) => {
    if (EITHER.test(cell) || !isNumber(cell)) return [];
    const found: string[] = cell.match(/[.,]/g) ?? [];
    const last = found.at(-1);
    // A mark that occurs twice groups thousands.
    return last ? [(last === ',') === (found.indexOf(last) === found.length - 1)] : [];
  });
  if (marks.length === 0) return undefined;
  return marks.filter(Boolean).length * 2 > marks.length ? 'comma' : 'point';
}

/** A column's decimal mark, from its own cells or else from the whole table's. */
export function decimalMark(
  { name, options }: ReadContext,
  heading: string,
  cells: readonly string[],
  ofTable: DecimalMark | undefined,
): DecimalMark {
  const proven = options.decimal ?? provenMark(cells);
  if (proven) return proven;
  const doubtful = cells.find((cell) => EITHER.test(cell));
  if (!doubtful || doubtful.includes(ofTable === 'comma' ? ',' : '.')) return ofTable ?? 'point';
  throw new InputError(
    `${name}: ${heading} has "${doubtful}", where the mark may be a decimal one or may group thousands. Add ${optionHint('decimal', 'comma')}, or point.`,
  );
}
