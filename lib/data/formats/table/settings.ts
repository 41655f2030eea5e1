import { quantityOf } from '../headings.js';
import { parseTime, zoneIn } from '../times.js';
import { parseDegrees } from './degrees.js';
import { isNumber } from './numbers.js';
import type { Cells } from './sheet.js';

/** What an instrument writes above its headings. */
export interface Settings {
  /** Keys that say where and when, as headings, and their values. They are read as columns of every row below. */
  constants: [heading: string, value: string][];
  /** As it is written. */
  zone: string | undefined;
  /** By quantity, or by heading. */
  units: Record<string, string | undefined>;
  /** Keys that say where or when, with a value that does not. */
  unreadable: { quantity: string; key: string; value: string }[];
  text: string;
}

const OF_THE_START =
  /\b(start(ing)?|begin|cast|gps|nmea|station|site|data|sample|deployment|stamp|utc|gmt|local|of)\b/g;
/** Of a row that holds one setting. */
const MAX_CELLS = 3;
const PAIR = /^([^=:,;\t|]{1,60}?)\s*[=:,;\t|][\s=:,;|]*(.+)$/;

export function settingsIn(rows: readonly Cells[], delimiter: string): Settings {
  const lines = rows.map(({ cells }) => cells.join(delimiter).slice(0, 500));
  const pairs = rows.flatMap(({ cells }, k): string[][] => {
    // A row of keys may stand over a row of values.
    const values = rows.at(k + 1)?.cells ?? [];
    const isLabels =
      cells.filter(Boolean).length > 2 &&
      !cells.some((cell) => /^[+-]?\d/.test(cell)) &&
      values.some(isNumber);
    if (isLabels) return cells.map((key, column) => [key, values.at(column) ?? '']);
    const written = lines[k]
      .split(/[\s,;]+(?=(?:lat|lon)[a-z.]*\s*[:=])(?<=[\dNSEW][\s,;]+)/i)
      .map((part) => PAIR.exec(part)?.slice(1) ?? [])
      .filter((pair) => pair.length > 0);
    return [...written, ...pairsAmong(cells)];
  });

  const settings: Settings = {
    constants: [],
    zone: undefined,
    unreadable: [],
    units: Object.create(null) as Settings['units'],
    text: lines.join('\n'),
  };
  // ERDDAP's NCCSV lists each column's attributes.
  for (const { cells } of rows)
    if (cells[1] === 'units' && cells.length > 2) settings.units[cells[0]] = cells[2];
  const seen = new Set<string>();
  for (const [key, written] of pairs) {
    const value = written.replace(/[\s,;|]+$/, '');
    const [words, quantity] = [wordsOf(key), placeOrTime(key)];
    const unitOf = /^(.*?)\s*units?\s*$/.exec(words)?.[1];
    if (/^(time ?zone|tz|utc offset|offset from utc)\b/.test(words))
      settings.zone ??= /^[+-]?\d/.test(value) ? `UTC${value.replace(/^(?=\d)/, '+')}` : value;
    else if (unitOf !== undefined && quantityOf(unitOf)) settings.units[quantityOf(unitOf) ?? ''] ??= value;
    const kind = kindOf(quantity, key, value);
    if (quantity && !kind) settings.unreadable.push({ quantity, key, value });
    if (!kind || seen.has(kind)) continue;
    seen.add(kind);
    settings.constants.push([key, value]);
  }
  return settings;
}

/** A spreadsheet may have put a remark after a setting, or its value before its key. */
function pairsAmong(cells: readonly string[]): string[][] {
  const filled = cells.filter(Boolean).map((cell) => cell.slice(0, 500).replace(/^[#%*]+\s*/, ''));
  if (filled.length < 2 || filled.length > MAX_CELLS) return [];
  return filled.flatMap((cell, k) => {
    const own = PAIR.exec(cell)?.slice(1);
    if (own && placeOrTime(own[0])) return [own];
    return placeOrTime(cell) ? [[cell, filled.at(k + 1) ?? filled[k - 1]]] : [];
  });
}

function wordsOf(key: string): string {
  return key
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=GPS)|_/gu, ' ')
    .toLowerCase()
    .replace(/[([].*/, '');
}

function placeOrTime(key: string): string | undefined {
  const words = wordsOf(key);
  const quantity = words.trim() === 'now' ? 'time' : quantityOf(words.replace(OF_THE_START, ''));
  return quantity === 'lat' || quantity === 'lon' || quantity === 'time' ? quantity : undefined;
}

/** A receiver with no fix writes zero, or words. */
function kindOf(quantity: string | undefined, key: string, value: string): string | undefined {
  if (quantity === 'lat' || quantity === 'lon') return parseDegrees(value, quantity) ? quantity : undefined;
  if (quantity !== 'time') return undefined;
  // Unix seconds, or a spreadsheet's days.
  if (/^(\d{10}(\.\d+)?|[2-6]\d{4}\.\d+)$/.test(value)) return `time ${String(zoneIn(key))}`;
  const isDate = (parseTime(value) ?? parseTime(value, { dates: 'month-first' })) !== undefined;
  const kind = isDate
    ? value.includes(':')
      ? 'time'
      : 'date'
    : /^\d\d?:?\d\d/.test(value)
      ? 'clock'
      : undefined;
  return kind && `${kind} ${String(zoneIn(key))}`;
}

/** Which quantity a constant's heading is. */
export function constantQuantity(heading: string): string {
  return /lat/i.test(heading) ? 'lat' : /lon|lng/i.test(heading) ? 'lon' : 'time';
}
