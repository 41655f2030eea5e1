import { InputError } from '#lib/core/input-error';
import { DAY } from '#lib/core/units';
import { optionHint, type ReadContext } from '../read-options.js';
import {
  type DateOrder,
  parseTime,
  parseTimeUnits,
  statesZone,
  YEAR_LAST,
  zoneIn,
  zoneWritten,
} from '../times.js';
import { isMissing, parseNumber } from './numbers.js';

/** NaN for a missing value, and undefined for a cell that cannot be read. */
export type CellParser = (cell: string) => number | undefined;

/** What numbers of each size are, with their unit in seconds and their value at 1970. */
const SCALES = [
  { from: 1e17, to: 5e18, step: 1e-9, zero: 0 },
  { from: 1e14, to: 5e15, step: 1e-6, zero: 0 },
  { from: 1e11, to: 5e12, step: 1e-3, zero: 0 },
  { from: 1e8, to: 5e9, step: 1, zero: 0 },
  { from: 7e5, to: 7.7e5, step: DAY, zero: 719_529, kind: 'MATLAB day numbers' },
  { from: 2e4, to: 7e4, step: DAY, zero: 25_569, kind: 'spreadsheet day numbers, counted from 1900' },
];

/** Reads a column as Unix seconds. Undefined if it holds something else, such as seconds since a start. */
export function timeParser(
  context: ReadContext,
  {
    heading,
    unit = '',
    zone = '',
    dates: documented,
  }: { heading: string; unit?: string; zone?: string; dates?: DateOrder },
  sample: readonly string[],
  allCells: () => Iterable<string>,
): CellParser | undefined {
  const { options, warnings } = context;
  const cells = sample.filter((cell) => !isMissing(cell));
  const most = (test: (cell: string) => boolean): boolean => cells.filter(test).length * 2 > cells.length;
  const ahead =
    options.utcOffset ??
    zoneIn(heading) ??
    zoneIn(unit) ??
    (/local/i.test(heading + unit) && zone === 'UTC' ? undefined : zoneIn(zone));
  const utcOffset = ahead ?? 0;

  const dates = most((cell) => YEAR_LAST.test(cell))
    ? dateOrder(context, heading, unit, allCells, documented)
    : undefined;
  if (most((cell) => parseTime(cell, { dates, utcOffset }) !== undefined && !/^\d{12}$/.test(cell))) {
    if (ahead === undefined && most((cell) => cell.includes(':') && !statesZone(cell))) {
      const named =
        zone ||
        zoneWritten(cells[0]) ||
        /local|\b[A-Z]{1,3}[SD]T\b|\w{4,}\/\w{4,}/.exec(`${heading} ${unit}`.replace(/local/i, 'local'))?.[0];
      const fact = named ? `is in the zone "${named}", whose offset we do not know` : 'states no time zone';
      warnings.add(
        `The time in ${heading} ${fact}, and is read as UTC. If it is not, add --utc-offset HOURS.`,
      );
    }
    return (cell) => (isMissing(cell) ? NaN : parseTime(cell, { dates, utcOffset }));
  }

  const numberIn = (cell: string): number =>
    Number(cell) || (parseNumber(cell) ?? parseNumber(cell, 'comma') ?? NaN);
  const linear =
    (toSeconds: (value: number) => number): CellParser =>
    (cell) => {
      if (isMissing(cell)) return NaN;
      const time = toSeconds(numberIn(cell));
      return time > -5e9 && time < 1e10 ? time : undefined;
    };
  const { step: stated, epoch } = parseTimeUnits(unit) ?? {};
  if (stated && epoch !== undefined) return linear((value) => epoch + value * stated);
  const scale = SCALES.find(({ from, to }) => most((cell) => numberIn(cell) >= from && numberIn(cell) < to));
  if (!scale || (scale.kind && stated && stated !== DAY)) return undefined;
  const { step, zero, kind } = scale;
  if (!kind) return linear((value) => (step === 1 ? value : value / Math.round(1 / step)));
  warnings.add(`${heading} is read as ${kind}, ${utcOffset ? `${utcOffset} h ahead of` : 'in'} UTC.`);
  return linear((value) => Math.round((value - zero) * step * 1000) / 1000 - utcOffset * 3600);
}

/** From the option, the heading, or the first date in the whole file that can be read in only one way. */
function dateOrder(
  { name, options }: ReadContext,
  heading: string,
  unit: string,
  allCells: () => Iterable<string>,
  documented: DateOrder | undefined,
): DateOrder {
  if (options.dates) return options.dates;
  if (/dd\W?mm|\bd\/m\b/i.test(heading + unit)) return 'day-first';
  if (/(?<!y\W?)(mm|mon)\W?(dd|day)|\bm\/d\/y/i.test(heading + unit)) return 'month-first';
  let doubtful: string | undefined;
  for (const cell of allCells()) {
    const [date, first, mark, second] = YEAR_LAST.exec(cell) ?? [];
    if (!date) continue;
    // Nobody writes the month first with dots.
    if (Number(first) > 12 || (mark === '.' && Number(second) <= 12)) return 'day-first';
    if (Number(second) > 12) return 'month-first';
    if (Number(first) !== Number(second)) doubtful ??= date;
  }
  if (documented) return documented;
  if (!doubtful) return 'day-first';
  throw new InputError(
    `${name}: ${heading} has dates such as ${doubtful}, which may have the day or the month first. Add ${optionHint('dates', 'day-first')}, or month-first.`,
  );
}
