import { DAY } from '#lib/core/units';
import { headingKey, unitOf } from '../headings.js';
import { identify } from '../meaning/identify.js';
import { parseTime, parseTimeUnits, zoneIn } from '../times.js';
import { isNumber, parseNumber } from './numbers.js';
import type { Table, TableColumn } from './table.js';
import { timeParser } from './time-column.js';

type Kind = 'time' | 'date' | 'clock' | 'fraction' | 'other';

const CLOCK = /^\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AP]\.?M\.?)?\s*([A-Z]{1,4}|[+-]\d\d:?\d\d)?$/i;
const MIDNIGHT = /[ T]0?0:00(:00(\.0+)?)?$/;
/** A spreadsheet's day number, or a date that a program has taken for a decimal number. */
const WHOLE_DAY = /^([2-6]\d{4}|\d{8})(\.0+)?$/;
const SPREADSHEET_1970 = 25_569;
const PARTS = [
  /^(year|yyyy|yr|yy)$/,
  /^(month|mon|mo|mm)$/,
  /^(day|dd|dy)$/,
  /^(hour|hh|hr)$/,
  /^(minutes?|min|mm|mn)$/,
  /^(seconds?|sec|ss)$/,
];

/**
 * Turns the columns that tell the time into columns of Unix seconds. A date goes with the nearest time of day, and a
 * header's start with the seconds since. Returns where each time stands.
 */
export function joinTimes(table: Table, columns: TableColumn[], chosen: number | undefined): number[] {
  const { context } = table;
  const kinds = new Map<number, Kind>();
  for (const [index, { stated }] of columns.entries())
    if (
      index === chosen ||
      (!stated.unread && identify(stated)?.quantity === 'time' && !table.chosen.has(index))
    )
      kinds.set(index, kindOf(table, columns[index], index));
  const ofKind = (kind: Kind): number[] => [...kinds.keys()].filter((index) => kinds.get(index) === kind);
  const isOwn = (index: number): boolean => !columns[index].stated.isConstant;
  const times: number[] = [];
  const settle = (
    index: number,
    parts: number[],
    text: (cells: readonly string[]) => string,
    precedence = 0,
  ): boolean => {
    const column = columns[index];
    const sources = parts.map((part) => columns[part].stated.source);
    const heading = sources.join(' and ');
    const unit = parts
      .map((part) => columns[part].stated.unit ?? unitOf(columns[part].stated.source) ?? '')
      .filter(Boolean)
      .join(' ');
    const zoned = withZone(table, text);
    const allCells = function* (): Generator<string> {
      for (const cells of table.all()) yield text(cells);
    };
    const parse = timeParser(context, { heading, unit, ...table.clock }, table.sample.map(zoned), allCells);
    if (!parse) return false;
    for (const part of parts)
      columns[part].stated.unread = `it is part of the time, with ${column.stated.source}`;
    const statesZone = zoneIn(`${heading} ${unit}`) !== undefined;
    const origin = column.stated.isConstant
      ? `from the header's ${heading}`
      : parts.length > 1
        ? `from ${heading}`
        : undefined;
    Object.assign(column.stated, {
      quantity: 'time',
      unread: undefined,
      origin,
      precedence: precedence + (statesZone ? 0.1 : 0),
    });
    [column.text, column.parse] = [zoned, parse];
    times.push(index);
    return true;
  };
  const cell =
    (index: number) =>
    (cells: readonly string[]): string =>
      cells[index] ?? '';

  const [clocks, fraction] = [ofKind('clock'), ofKind('fraction').at(0)];
  const pairs = ofKind('date')
    .flatMap((date) => clocks.map((clock) => [date, clock]))
    .sort(([a, b], [c, d]) => Math.abs(a - b) - Math.abs(c - d) || (b === chosen ? -1 : 0));
  const paired = new Set<number>();
  for (const [date, clock] of pairs) {
    if (
      paired.has(date) ||
      paired.has(clock) ||
      (!isOwn(clock) && (times.length > 0 || ofKind('time').some(isOwn)))
    )
      continue;
    const parts = [date, clock, ...(fraction === clock + 1 ? [fraction] : [])];
    const width = table.cellsOf(clock).some((text) => text.split('.')[0].length > 4) ? 6 : 4;
    const text = (cells: readonly string[]): string =>
      cells[date] && cells[clock]
        ? `${dateText(cells[date])} ${clockText(cells[clock], width, parts.length > 2 ? cells[clock + 1] : '')}`
        : '';
    const index = clock === chosen || !isOwn(date) ? clock : date;
    if (!settle(index, parts, text)) continue;
    paired.add(date).add(clock);
    if (!isOwn(date) && isOwn(clock)) passMidnight(columns[index]);
  }
  for (const index of [...ofKind('time'), ...ofKind('other')].filter(isOwn))
    settle(index, [index], cell(index));
  if (times.length === 0) fromParts(table, columns, settle);
  if (times.length === 0) {
    const starts = [...ofKind('time'), ...ofKind('other')].filter((index) => !isOwn(index));
    const start = starts.find((index) => zoneIn(columns[index].stated.source) !== undefined) ?? starts.at(0);
    if (start !== undefined) settle(start, [start], cell(start));
  }
  const dates = ofKind('date').filter((index) => !paired.has(index) && isOwn(index));
  const isDated = times.every((index) => !isOwn(index)) || dates.includes(chosen ?? -1);
  // A header's start is finer than a date, unless the rows are of several days.
  for (const index of isDated ? dates : [])
    settle(index, [index], cell(index), new Set(table.cellsOf(index)).size > 1 ? 1 : -1);

  const unused = [...kinds.keys()].filter((index) => !times.includes(index) && !columns[index].stated.unread);
  const elapsed = unused.find(
    (index) => kinds.get(index) === 'other' && isElapsed(table, columns[index], index),
  );
  const start = times.find((index) => !isOwn(index));
  if (start !== undefined && elapsed !== undefined) addElapsed(columns[start], columns[elapsed]);
  for (const index of unused) {
    const { stated } = columns[index];
    const isNumbers = table.cellsOf(index).every(isNumber) && kinds.get(index) === 'other';
    Object.assign(
      stated,
      isNumbers ? { quantity: null, name: 'elapsed' } : { unread: 'it gives no whole time' },
    );
    if (
      !isOwn(index) ||
      (start !== undefined && index === elapsed) ||
      times.some((time) => !dates.includes(time) && isOwn(time))
    )
      continue;
    const outcome = times.some((time) => dates.includes(time)) ? ' So every reading is put at midnight.' : '';
    const example = table.cellsOf(index).at(0)?.slice(0, 40) ?? '';
    const cause =
      kinds.get(index) === 'clock' ? 'it has no date' : `"${example}" is neither a date nor a Unix time`;
    context.warnings.add(`${stated.source} is not used as the time, since ${cause}.${outcome}`);
  }
  return times;
}

function kindOf(table: Table, { stated }: TableColumn, index: number): Kind {
  const cells = table.cellsOf(index);
  const most = (test: (cell: string) => boolean): boolean => cells.filter(test).length * 2 > cells.length;
  const words = `${stated.source} ${stated.unit ?? ''}`;
  if (/fract/i.test(words)) return 'fraction';
  if (most((cell) => CLOCK.test(cell))) return 'clock';
  const isDate = (cell: string): boolean =>
    (parseTime(cell) ?? parseTime(cell, { dates: 'month-first' })) !== undefined;
  if (/^date/i.test(stated.source) && most((cell) => WHOLE_DAY.test(cell))) return 'date';
  if (most(isDate))
    return cells.every(
      (cell) => !/:|\dT?\d{9}/.test(cell.replace(MIDNIGHT, '')) && !/\dT\d/.test(cell.replace(MIDNIGHT, '')),
    )
      ? 'date'
      : 'time';
  // 1230 may as well be seconds since a start, unless the heading or the leading zeros say otherwise.
  const isPadded = [/^\d{4}$/, /^\d{6}(\.\d+)?$/].some((form) => cells.every((cell) => form.test(cell)));
  const isRunTogether =
    cells.length > 0 && cells.every((cell) => /^([01]?\d|2[0-3])?([0-5]?\d){1,2}(\.\d+)?$/.test(cell));
  return isRunTogether &&
    (/hhmm/i.test(words) || (isPadded && !parseTimeUnits(stated.unit ?? unitOf(stated.source) ?? '')))
    ? 'clock'
    : 'other';
}

function dateText(cell: string): string {
  const day = WHOLE_DAY.exec(cell)?.[1] ?? '';
  if (day.length === 5)
    return new Date(1000 * DAY * (Number(day) - SPREADSHEET_1970)).toISOString().slice(0, 10);
  return day ? day.replace(/(....)(..)/, '$1-$2-') : cell.replace(MIDNIGHT, '');
}

function clockText(cell: string, width: number, fraction: string | undefined): string {
  const [whole, rest] = cell.replace(/\.0+$/, '').split(/(?=\.)/) as [string, string?];
  const clock = cell.includes(':')
    ? cell
    : whole.padStart(width, '0').replace(/\d\d(?=\d)/g, '$&:') + (rest ?? '');
  const decimals = /^0?[.,](\d+)$/.exec(fraction ?? '')?.[1];
  return decimals ? clock.replace(/:\d\d:\d\d(?![.,])/, `$&.${decimals}`) : clock;
}

/** A column may give each row's zone. */
function withZone(
  { headings }: Table,
  text: (cells: readonly string[]) => string,
): (cells: readonly string[]) => string {
  const zone = headings.findIndex((heading) => /^(timezone|tz|tzcd|utcoffset)$/.test(headingKey(heading)));
  if (zone < 0) return text;
  return (cells) => {
    const [time, name] = [text(cells), cells.at(zone) ?? ''];
    return /:\d\d?([.,]\d+)?( ?[AP]M)?$/i.test(time)
      ? `${time} ${name.replace(/^(?=\d)/, '+')}`.trim()
      : time;
  };
}

/** A column each for the year, the month, the day and so on. */
function fromParts(
  { headings }: Table,
  columns: readonly TableColumn[],
  settle: (index: number, parts: number[], text: (cells: readonly string[]) => string) => boolean,
): void {
  const keys = headings.map(headingKey);
  const parts: number[] = [];
  for (const pattern of PARTS) {
    const index = keys.findIndex(
      (key, k) => pattern.test(key) && !parts.includes(k) && !columns[k].stated.unread,
    );
    if (index < 0) break;
    parts.push(index);
  }
  if (parts.length < 3) return;
  const clock =
    parts.length === 3
      ? columns.findIndex(({ stated }) => headingKey(stated.source) === 'time' && !stated.isConstant)
      : -1;
  settle(parts[0], clock < 0 ? parts : [...parts, clock], (cells) => {
    const [year, month, day, hour = '0', minute = '0', second = '0'] = parts.map(
      (index) => cells[index] ?? '',
    );
    const time = clock < 0 ? `${hour}:${minute}:${second}` : clockText(cells[clock] ?? '', 4, '');
    return year && `${year}-${month}-${day} ${time}`;
  });
}

/** With one date for all rows, a clock that jumps back has passed midnight. */
function passMidnight(column: TableColumn): void {
  const { parse } = column;
  let [last, days, date] = [NaN, 0, ''];
  column.restart = () => void (date = '');
  column.parse = (text) => {
    const time = parse(text);
    if (time === undefined || Number.isNaN(time)) return time;
    const day = text.replace(/ \d+:.*/, '');
    if (day !== date) [date, days] = [day, 0];
    else if (time < last - DAY / 2) days++;
    last = time;
    return time + days * DAY;
  };
}

function isElapsed(table: Table, { stated }: TableColumn, index: number): boolean {
  return (
    parseTimeUnits(stated.unit ?? unitOf(stated.source) ?? '') !== undefined &&
    table.cellsOf(index).every(isNumber)
  );
}

function addElapsed(start: TableColumn, elapsed: TableColumn): void {
  const { step = 1 } = parseTimeUnits(elapsed.stated.unit ?? unitOf(elapsed.stated.source) ?? '') ?? {};
  const { text, parse } = start;
  start.stated.origin = `${start.stated.origin ?? ''}, plus ${elapsed.stated.source}`;
  start.text = (cells) => `${text(cells)} + ${elapsed.text(cells)}`;
  start.parse = (both) => {
    const [time, since] = both.split(' + ');
    return (parse(time) ?? NaN) + step * (parseNumber(since.replace(',', '.')) ?? NaN);
  };
}
