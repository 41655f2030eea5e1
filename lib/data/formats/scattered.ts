import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import type { DataFile, Row, Samples } from './data-file.js';
import type { Profile } from '#lib/field/profile-interpolator';
import { checkLimit, LIMITS } from './limits.js';
import { findColumn } from './headings.js';
import { columnHint } from './read-options.js';

/** Where a column is, or else a message that lists those that there are. */
export function requireColumn({ name, format, records }: DataFile, wanted: string): number {
  if (!records) throw new InputError(`${name} is ${format}, which holds no rows with ${wanted}.`);
  const index = findColumn(records.columns, wanted);
  if (index >= 0) return index;
  const known = records.columns.map(({ source }) => source).join(', ') || 'none';
  throw new InputError(
    `${name} has no column "${wanted}". Its columns of numbers are: ${known}. Name one with ${columnHint({ [wanted]: 'HEADING' })}.`,
  );
}

export type PlacedRow = Row & LatLon & { depth: number | undefined; time: number | undefined };

/** Every row in order, for uses in which a row that is left out would change the meaning. */
export function placedRows(file: DataFile): PlacedRow[] {
  const [lat, lon] = [requireColumn(file, 'lat'), requireColumn(file, 'lon')];
  const [depth, time] = ['depth', 'time'].map((name) => findColumn(file.records?.columns ?? [], name));
  const rows: PlacedRow[] = [];
  for (const row of file.records?.rows() ?? []) {
    const { line, values, fault } = row;
    const detail = Number.isNaN(values[lat] + values[lon]) ? 'lat or lon is missing. Fill it in.' : undefined;
    if (fault ?? detail) throw new InputError(`${file.name}, line ${line}: ${fault?.detail ?? detail ?? ''}`);
    rows.push({ line, values, lat: values[lat], lon: values[lon], depth: values[depth], time: values[time] });
    checkLimit(file.name, rows.length, LIMITS.heldRows, 'or more rows', 'Thin it, or cut it to the area.');
  }
  return rows;
}

/** Groups a table's rows by place, and averages those that repeat a depth. */
export function scatteredSamples(file: DataFile, variable: string): Samples {
  const columns = file.records?.columns ?? [];
  const isSeabed = /^(bathymetry|seabed)$/i.test(variable) && findColumn(columns, variable) < 0;
  const index = requireColumn(file, isSeabed ? 'depth' : variable);
  const hasDepth = findColumn(columns, 'depth') >= 0 && columns[index].name !== 'depth';
  const places: LatLon[] = [];
  const placeAt = new Map<string, number>();
  const points = placedRows(file).flatMap(({ lat, lon, depth = 0, time = NaN, values }) => {
    if (Number.isNaN(values[index]) || (hasDepth && Number.isNaN(depth))) return [];
    const key = `${lat.toFixed(7)},${lon.toFixed(7)}`;
    const place = entryOf(placeAt, key, () => places.push({ lat, lon }) - 1);
    return [{ place, time, depth: hasDepth ? depth : 0, value: values[index] }];
  });

  // Times are steps where they revisit the same places. Along a track they only say when each place was passed.
  const distinct = [...new Set(points.map(({ time }) => time))].sort((a, b) => a - b);
  const isSeries = !distinct.includes(NaN) && distinct.length * places.length <= 1.25 * points.length;
  const times = isSeries ? distinct : [];
  const stepAt = new Map(times.map((time, step) => [time, step]));
  const steps = Array.from({ length: times.length || 1 }, () =>
    places.map((): Profile => ({ depths: [], values: [] })),
  );
  const repeats = new Map<Profile, number>();
  for (const { place, time, depth, value } of points.sort((a, b) => a.depth - b.depth)) {
    const profile = steps[stepAt.get(time) ?? 0][place];
    const { depths, values } = profile;
    const count = depths.at(-1) === depth ? (repeats.get(profile) ?? 1) + 1 : 1;
    repeats.set(profile, count);
    if (count > 1) values[values.length - 1] += (value - values[values.length - 1]) / count;
    else [depths[depths.length], values[values.length]] = [depth, value];
  }
  return { unit: columns[index].unit, places, times, steps, hasDepth };
}
