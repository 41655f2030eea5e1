import { DAY } from '#lib/core/units';

export type DateOrder = 'day-first' | 'month-first';

export interface TimeStyle {
  dates?: DateOrder;
  /** Hours ahead of UTC, of a time that states no zone, or one whose name is not enough. */
  utcOffset?: number;
}

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const CLOCK =
  /(?:^|[T\s,_]+)(\d{1,2}):(\d{1,2})(?::(\d{1,2}(?:[.,]\d+)?))?\s*([AP]\.?M\.?)?\s*(Z|[A-Z]{1,3}[TZ]|(?:UTC|GMT)?\s*(?:[+-]\d{1,2}(?::?\d\d)?)?)$/i;
const ISO = /^\d{4}-\d\d-\d\d[T ][0-2]\d:[0-5]\d:[0-5]\d(?:\.\d+)?Z?$/;
/** Hours ahead of UTC. Names that several zones share, such as CST, IST and BST, are not here. */
// prettier-ignore
const ZONES = new Map(Object.entries({
  Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, MEZ: 1, CEST: 2, MESZ: 2, EET: 2, EEST: 3, JST: 9, AEST: 10, AEDT: 11,
  NZST: 12, NZDT: 13, ADT: -3, EDT: -4, EST: -5, CDT: -5, MDT: -6, MST: -7, PDT: -7, PST: -8, AKDT: -8, AKST: -9, HST: -10,
}));
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(Z?))?$/;
/** The year comes last, so the first two may be either way round. */
export const YEAR_LAST = /^(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)(?!\d)/;

/** Unix seconds of a date with or without a time of day, or undefined if the text is none. */
export function parseTime(cell: string, { dates, utcOffset }: TimeStyle = {}): number | undefined {
  if (ISO.test(cell)) return isoTime(cell, utcOffset ?? 0);
  let text = cell.slice(0, 80).replace(/\s/g, ' ');
  const compact: (string | undefined)[] | null = COMPACT.exec(text);
  if (compact) {
    const [, year, month, day, hour = '0', minute = '0', second = '0', zone = ''] = compact;
    text = `${[year, month, day].join('-')} ${hour}:${minute}:${second}${zone}`;
  }
  const clock: (string | undefined)[] | null = CLOCK.exec(text);
  const midnight = parseDate(text.slice(0, text.length - (clock?.[0]?.length ?? 0)).trim(), dates);
  if (midnight === undefined) return undefined;
  const [, hour = '0', minute = '0', second = '0', half, zone] = clock ?? [];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const seconds = Number(second.replace(',', '.'));
  const ahead = zone ? (hoursOf(zone) ?? utcOffset) : (utcOffset ?? 0);
  if (hours > 24 || Number(minute) > 59 || seconds >= 61 || ahead === undefined) return undefined;
  return midnight + (hours - ahead) * 3600 + Number(minute) * 60 + seconds;
}

let lastDay: { text: string; midnight: number | undefined } = { text: '', midnight: undefined };

/** Most tables have these, row after row of one day, and the general way takes most of an import's time. */
function isoTime(cell: string, utcOffset: number): number | undefined {
  const text = cell.slice(0, 10);
  if (text !== lastDay.text) lastDay = { text, midnight: parseDate(text, undefined) };
  const [isUtc, hours] = [cell.endsWith('Z'), Number(cell.slice(11, 13))];
  if (lastDay.midnight === undefined || hours > 24) return undefined;
  const [minutes, seconds] = [Number(cell.slice(14, 16)), Number(cell.slice(17, isUtc ? -1 : undefined))];
  return lastDay.midnight + (hours - (isUtc ? 0 : utcOffset)) * 3600 + minutes * 60 + seconds;
}

export function statesZone(text: string): boolean {
  return hoursOf(zoneWritten(text)) !== undefined || text.endsWith('Z');
}

/** What follows the time of day, if anything. */
export function zoneWritten(text: string): string {
  return CLOCK.exec(text.slice(0, 80))?.[5] ?? '';
}

function hoursOf(zone: string): number | undefined {
  return zoneIn(zone.toUpperCase());
}

/** Hours ahead of UTC of the zone that some text names, as `Time (UTC+2)` and `GMT-04:00` and `CEST` do. */
export function zoneIn(text: string): number | undefined {
  const offset: (string | undefined)[] | null =
    /(?:UTC?|GMT|^|\()\s*([+−–-])\s*(\d{1,2}?)(?::?(\d\d)|([.,]\d{1,2}))?(?!\d)/i.exec(text);
  if (offset) {
    const [, sign, hours, minutes = '0', fraction = '0'] = offset;
    return (
      (sign === '+' ? 1 : -1) * (Number(hours) + Number(minutes) / 60 + Number(fraction.replace(',', '.')))
    );
  }
  if (/utc|gmt/i.test(text)) return 0;
  return text
    .match(/(?<![A-Za-z])[A-Z]{1,4}(?![A-Za-z])/g)
    ?.map((word) => ZONES.get(word))
    .find((hours) => hours !== undefined);
}

function parseDate(text: string, order: DateOrder | undefined): number | undefined {
  const parts = dateParts(text, order);
  if (!parts) return undefined;
  const [year, month, day] = parts;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : undefined;
}

function dateParts(text: string, order: DateOrder | undefined): number[] | undefined {
  const fullYear = (year: string): number => Number(year) + (year.length > 2 ? 0 : year < '70' ? 2000 : 1900);
  const iso = /^(\d{4})[/.-](\d{1,2})[/.-](\d{1,2})$/.exec(text);
  if (iso) return iso.slice(1).map(Number);
  const numeric = YEAR_LAST.exec(text);
  if (numeric?.[0] === text) {
    const [first, second] = [Number(numeric[1]), Number(numeric[3])];
    return [fullYear(numeric[4]), ...(order === 'month-first' ? [first, second] : [second, first])];
  }
  const words = text.toLowerCase().match(/[a-z]{3,}|\d+/g) ?? [];
  const month = MONTHS.findIndex((name) => words.some((word) => word.startsWith(name))) + 1;
  const numbers = words.filter((word) => /\d/.test(word));
  if (month === 0 || numbers.length !== 2) return undefined;
  const [day, year] = numbers[0].length === 4 ? numbers.toReversed() : numbers;
  return [fullYear(year), month, Number(day)];
}

// prettier-ignore
const STEPS: [RegExp, number][] = [
  [/^(ns|nanosec)/, 1e-9], [/^(us|microsec)/, 1e-6], [/^(ms|millisec)/, 1e-3], [/^(s$|sec)/, 1],
  [/^min/, 60], [/^(h$|hr|hour)/, 3600], [/^(d$|day)/, DAY], [/^week/, 7 * DAY],
];

/** CF units such as `hours since 1948-01-01`: the seconds in one, and the epoch if there is one. */
export function parseTimeUnits(units: string): { step: number; epoch: number | undefined } | undefined {
  const [word, since] = units.trim().split(/\s+since\s+/i) as [string, string?];
  const step = STEPS.find(([pattern]) => pattern.test(word.toLowerCase()))?.[1];
  if (!step) return undefined;
  if (!since) return { step, epoch: undefined };
  const start = since
    .replace(/^\d{1,3}(?=-)/, (year) => year.padStart(4, '0'))
    .replace(/^([\d-]+)\s*(UTC|Z)$/, '$1')
    .replace(/^([\d-]+[ T]\d{1,2})$/, '$1:00')
    .replace(/(:[\d.]+) (\d{1,2}:\d\d)$/, '$1 +$2');
  const epoch = parseTime(start);
  return epoch === undefined ? undefined : { step, epoch };
}
