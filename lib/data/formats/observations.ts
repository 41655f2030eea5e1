import { geodesicDistance } from '#lib/core/geo/local-frame';
import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { MAX_DEPTH, MAX_VALUES } from '#lib/core/schema/values';
import type { Observation } from '#proto/events';
import { baseName } from './byte-source.js';
import type { Column, DataFile, Row } from './data-file.js';
import { COORDINATES } from '../quantities.js';
import { findColumn, quantityOf } from './headings.js';
import { columnHint } from './read-options.js';
import { requireColumn } from './scattered.js';
import type { Track } from './track.js';

export interface ObservationOptions {
  /** Unix seconds, for a file without times. */
  time?: number;
  /** Gives positions by time, for a file without them. */
  track?: Track;
  /** The campaign's fields. A column that means one of them takes its name. */
  fields?: readonly string[];
  /** A place in the campaign's area, by which swapped coordinates are noticed. */
  near?: LatLon;
  /** Told of each row that gives no observation. */
  onSkip?(reason: string, line: number, detail: string | undefined): void;
}

/** The readings of any file that has rows, a little at a time. The same reading gets the same id from any file. */
export function* readObservations(file: DataFile, options: ObservationOptions = {}): Generator<Observation> {
  const { name, format, records, warnings } = file;
  if (!records)
    throw new InputError(`${name} is ${format}, which holds no readings. Use it as a prior or an area.`);
  if (records.doubt) throw new InputError(`${name}: ${records.doubt}`);
  const { position } = file.options;
  const { track } = options;
  // What the user says outweighs a header, and a header's latitude alone places nothing.
  const isReplaced = Boolean(position ?? track) || findColumn(records.columns, 'lon') < 0;
  const replaced = [options.time !== undefined, isReplaced, isReplaced, false];
  const [time, lat, lon, depth] = COORDINATES.map((quantity, k) => {
    const index = findColumn(records.columns, quantity);
    return replaced[k] && records.columns[index]?.stated?.isConstant ? -1 : index;
  });
  if (time < 0 && options.time === undefined)
    throw new InputError(
      `${name} has no times. Name their column with ${columnHint({ time: 'HEADING' })}, or give one for all rows with --time.`,
    );
  if (lat < 0 && lon < 0 && !position && !track)
    throw new InputError(
      `${name} has no positions. Give one with --position LAT,LON, or a file of them with --track FILE.`,
    );
  if (lat >= 0 || lon >= 0) for (const axis of ['lat', 'lon']) requireColumn(file, axis);
  if (depth < 0 && !track)
    warnings.add('There is no depth or pressure, so the readings are put at the surface.');
  const measured = records.isExport
    ? records.columns.map(({ name: key }, index): [string, number] => [key, index]).slice(COORDINATES.length)
    : measuredColumns(file, records.columns, options.fields ?? []);
  const fallback = baseName(name).replace(/(?<=.)\.[^.]*(\.gz)?$/, '');

  /** What most rows share with the one before. */
  let latest: { platform: Row['platform']; present: typeof measured; name: string; start: Hash } | undefined;
  const convert = (row: Row): Observation | string => {
    if (row.fault) return row.fault.reason;
    const cells = row.values;
    const at = time < 0 ? (options.time ?? NaN) : cells[time];
    if (Number.isNaN(at)) return 'no time';
    if (at < -5e9 || at > 1e10) return 'a time outside the years 1812 to 2286';
    const fix = track?.positionAt(at);
    const place = lat < 0 || track ? (fix ?? position) : { lat: cells[lat], lon: cells[lon] };
    if (!place || !(Math.abs(place.lat) <= 90 && Math.abs(place.lon - 90) <= 270)) return 'no position';
    const down = depth < 0 ? (fix?.depth ?? 0) : cells[depth];
    if (Number.isNaN(down)) return 'no depth';
    if (down < -100 || down > MAX_DEPTH) return `depth outside -100 to ${MAX_DEPTH} m (it is positive down)`;
    const isThere = (column: [string, number]): boolean => Math.abs(cells[column[1]]) <= 1e15;
    const present = measured.every(isThere) ? measured : measured.filter(isThere);
    if (present.length === 0 && !records.isExport) return 'no values';
    if (latest?.present !== present || latest.platform !== row.platform)
      latest = {
        platform: row.platform,
        present,
        name: (file.options.platform ?? row.platform ?? fallback).replace(/[\0\p{Cs}]/gu, '').slice(0, 200),
        start: hashOf([row.platform, ...present.map(([key]) => key)].join()),
      };
    const [values, content]: [Observation['values'], number[]] = [{}, [place.lat, place.lon, down]];
    for (const [key, index] of present) content.push((values[key] = cells[index]));
    const reading: Observation = {
      id: row.id ?? `file/${at.toFixed(3)}/${fingerprint(latest.start, content)}`,
      platform: latest.name,
      time: at,
      lat: place.lat,
      lon: place.lon > 180 && !records.isExport ? place.lon - 360 : place.lon,
      depth: down,
      values,
    };
    if (records.isByVehicleClock) reading.stamp = at;
    if (row.findings)
      reading.quality = {
        findings: row.findings.flatMap((finding) =>
          present
            .filter(([, index]) => records.columns[index].name === finding.quantity)
            .map(([quantity]) => ({ ...finding, quantity })),
        ),
      };
    return reading;
  };
  let near = lat < 0 || records.isExport || file.options.columns?.lat ? undefined : options.near;
  for (const row of records.rows()) {
    const result = convert(row);
    if (typeof result === 'string') options.onSkip?.(result, row.line, row.fault?.detail);
    else {
      if (near && seemsSwapped(result, near)) {
        const [north, east] = [lat, lon].map((index) => records.columns[index].source);
        throw new InputError(
          `${name}, line ${row.line}: ${result.lat}, ${result.lon} is far from the area, and would be near it with lat and lon swapped. To swap them, add --column lat=${JSON.stringify(east)} --column lon=${JSON.stringify(north)}; to keep them, --column lat=${JSON.stringify(north)}.`,
        );
      }
      if (result.lat !== 0) near = undefined;
      yield result;
    }
  }
}

function seemsSwapped({ lat, lon }: LatLon, near: LatLon): boolean {
  const asGiven = geodesicDistance({ lat, lon }, near);
  return asGiven > 100_000 && geodesicDistance({ lat: lon, lon: lat }, near) < asGiven / 10;
}

/** Names and indices, in the order of the names so that the order of the columns does not change an id. */
function measuredColumns(
  { warnings }: DataFile,
  columns: readonly Column[],
  fields: readonly string[],
): [string, number][] {
  const named = new Map<string, number>();
  for (const field of fields)
    if (findColumn(columns, field) >= 0) named.set(field, findColumn(columns, field));
  const used = new Set(named.values());
  const others = [...columns.entries()]
    .filter(([index, { name }]) => !used.has(index) && !COORDINATES.includes(name))
    .sort(([, a], [, b]) => Number(!quantityOf(a.name)) - Number(!quantityOf(b.name)));
  const surplus: string[] = [];
  for (const [index, { name }] of others) {
    const key = name
      .replace(/[^\p{L}\p{N}._-]+/gu, '_')
      .replace(/^[._-]+|_$/g, '')
      .slice(0, 64);
    if (key && named.size < MAX_VALUES && !named.has(key)) named.set(key, index);
    else surplus.push(name);
  }
  if (surplus.length > 0)
    warnings.add(
      `${surplus.slice(0, 10).join(', ')}${surplus.length > 10 ? ` and ${surplus.length - 10} more` : ''} ${surplus.length > 1 ? 'are' : 'is'} left out: a reading holds at most ${MAX_VALUES} values, each under its own name.`,
    );
  return [...named].sort(([a], [b]) => (a < b ? -1 : 1));
}

const scratch = new DataView(new ArrayBuffer(8));

/** Two 32-bit multiplicative hashes. With the time beside them in the id, a collision is out of reach. */
interface Hash {
  a: number;
  b: number;
}

function mix(hash: Hash, word: number): void {
  const [a, b] = [Math.imul(hash.a ^ word, 0x85ebca6b), Math.imul(hash.b ^ word, 0xc2b2ae35)];
  hash.a = a ^ (a >>> 13);
  hash.b = b ^ (b >>> 16);
}

function hashOf(text: string): Hash {
  const hash = { a: 0x811c9dc5 | 0, b: 0x9e3779b9 | 0 };
  for (let k = 0; k < text.length; k++) mix(hash, text.charCodeAt(k));
  return hash;
}

function fingerprint(start: Hash, numbers: readonly number[]): string {
  const hash = { a: start.a, b: start.b };
  for (const number of numbers) {
    // Rounded, since a spreadsheet keeps only 15 digits.
    scratch.setFloat64(0, Math.round(number * 1e7 + 0.123) + 0);
    mix(hash, scratch.getInt32(0));
    mix(hash, scratch.getInt32(4));
  }
  return `${inBase36(hash.a)}-${inBase36(hash.b)}`;
}

/** Of its unsigned value. `toString` is many times slower on a number that is not a small integer. */
function inBase36(word: number): string {
  const rest = Math.floor((word >>> 0) / 36);
  return (rest > 0 ? rest.toString(36) : '') + '0123456789abcdefghijklmnopqrstuvwxyz'[(word >>> 0) % 36];
}
