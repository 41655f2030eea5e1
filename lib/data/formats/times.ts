import { DAY } from '#lib/core/units';

export type DateOrder = 'day-first' | 'month-first';

export interface TimeStyle {
  dates?: DateOrder;
  /** Hours ahead of UTC, of a time that states no zone. */
  utcOffset?: number;
}

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const CLOCK =
  /(?:^|[T\s,_]+)(\d{1,2}):(\d{1,2})(?::(\d{1,2}(?:[.,]\d+)?))?\s*([AP]\.?M\.?)?\s*(Z|(?:UTC|GMT)?\s*(?:[+-]\d{1,2}(?::?\d\d)?)?)$/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(Z?))?$/;
/** The year comes last, so the first two may be either way round. */
export const YEAR_LAST = /^(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)(?!\d)/;

/** Unix seconds of a date with or without a time of day, or undefined if the text is none. */
export function parseTime(cell: string, { dates, utcOffset = 0 }: TimeStyle = {}): number | undefined {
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
  if (hours > 24 || Number(minute) > 59 || seconds >= 61) return undefined;
  return midnight + (hours - (zone ? zoneHours(zone) : utcOffset)) * 3600 + Number(minute) * 60 + seconds;
}

export function statesZone(text: string): boolean {
  return Boolean(CLOCK.exec(text)?.[5]) || text.endsWith('Z');
}

function zoneHours(zone: string): number {
  const [, sign = '+', hours = '0', minutes = '0'] = /([+-])(\d{1,2}?):?(\d\d)?$/.exec(zone) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) + Number(minutes) / 60);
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
