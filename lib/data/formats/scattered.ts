import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import { FLAG } from '../quality/usable-values.js';
import type { Column, DataFile, Row, Samples } from './data-file.js';
import type { Profile } from '#lib/field/profile-interpolator';
import { checkLimit, LIMITS } from './limits.js';
import { findColumn, headingKey } from './headings.js';
import { identify } from './meaning/identify.js';
import { columnHint, optionHint } from './read-options.js';

/** Where a column is, or else a message that lists those that there are. */
export function requireColumn({ name, format, records }: DataFile, wanted: string): number {
  if (!records) throw new InputError(`${name} is ${format}, which holds no rows with ${wanted}.`);
  const index = findColumn(records.columns, wanted);
  if (index >= 0) return index;
  const projected = records.columns.find(({ source }) => identify({ source })?.quantity === 'easting');
  const cure =
    projected && wanted === 'lat'
      ? ` If ${projected.source} is a coordinate, add ${optionHint('crs', 'EPSG:CODE')}.`
      : '';
  const known = records.columns.map(({ source }) => source).join(', ') || 'none';
  throw new InputError(
    `${name} has no column "${wanted}". Its columns of numbers are: ${known}. Name one with ${columnHint({ [wanted]: 'HEADING' })}.${cure}`,
  );
}

export type PlacedRow = Row & LatLon & { depth: number | undefined; time: number | undefined };

/** Every row in order, for uses in which a row that is left out would change the meaning. */
export function placedRows(file: DataFile): PlacedRow[] {
  if (file.records?.doubt) throw new InputError(`${file.name}: ${file.records.doubt}`);
  const [lat, lon] = [requireColumn(file, 'lat'), requireColumn(file, 'lon')];
  const [depth, time] = ['depth', 'time'].map((name) => findColumn(file.records?.columns ?? [], name));
  const rows: PlacedRow[] = [];
  for (const row of file.records?.rows() ?? []) {
    const { line, values, fault, findings } = row;
    const detail = Number.isNaN(values[lat] + values[lon]) ? 'lat or lon is missing. Fill it in.' : undefined;
    if (fault ?? detail) throw new InputError(`${file.name}, line ${line}: ${fault?.detail ?? detail ?? ''}`);
    rows.push({
      line,
      values,
      findings,
      lat: values[lat],
      lon: values[lon],
      depth: values[depth],
      time: values[time],
    });
    checkLimit(file.name, rows.length, LIMITS.heldRows, 'or more rows', 'Thin it, or cut it to the area.');
  }
  return rows;
}

/** The column of a seabed's table that holds its depths or elevations. */
function seabedColumn(file: DataFile): number {
  const columns = file.records?.columns ?? [];
  const tests = [
    ({ source, stated }: Column) =>
      identify(stated ?? { source })?.quantity === 'seabed' || /^(bathy|waterdepth)/.test(headingKey(source)),
    ({ name, source }: Column) => name === 'depth' && !source.startsWith('from '),
    ({ source }: Column) => /^(z|elev|height|altitude|topo)/.test(headingKey(source)),
  ];
  return (
    tests.map((test) => columns.findIndex(test)).find((index) => index >= 0) ?? requireColumn(file, 'depth')
  );
}

/** Groups a table's rows by place, and averages those that repeat a depth. A seabed keeps its places with no value. */
export function scatteredSamples(file: DataFile, variable: string, { isSeabed = false } = {}): Samples {
  const columns = file.records?.columns ?? [];
  const isUnnamed = /^(bathymetry|seabed)$/i.test(variable) && findColumn(columns, variable) < 0;
  const index = !isUnnamed
    ? requireColumn(file, variable)
    : isSeabed
      ? seabedColumn(file)
      : requireColumn(file, 'depth');
  const [column, vertical] = [columns[index], columns.find(({ name }) => name === 'depth')];
  const isVertical = column === vertical || vertical?.source === `from ${column.source}`;
  const hasDepth = vertical !== undefined && !isVertical && !isSeabed;
  // As the variable itself, it has the file's own sign.
  const sign = column.turned ? -1 : 1;
  if (!hasDepth) file.warnings.delete(vertical?.turned?.guess ?? '');
  const places: LatLon[] = [];
  const placeAt = new Map<string, number>();
  const points = placedRows(file).flatMap(({ lat, lon, depth = 0, time = NaN, values, findings }) => {
    const isBad = findings?.some(({ quantity, flag }) => quantity === column.name && flag === FLAG.fail);
    const isMissing = Number.isNaN(values[index]) || (hasDepth && Number.isNaN(depth)) || isBad;
    if (isMissing && !isSeabed) return [];
    const key = `${lat.toFixed(7)},${lon.toFixed(7)}`;
    const place = entryOf(placeAt, key, () => places.push({ lat, lon }) - 1);
    return isMissing
      ? []
      : [{ place, time: isSeabed ? NaN : time, depth: hasDepth ? depth : 0, value: sign * values[index] }];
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
  const stated = { ...column.stated, source: column.source, quantity: column.name };
  return {
    unit: column.unit ?? identify({ source: column.source })?.unit,
    places,
    times,
    steps,
    hasDepth,
    stated,
  };
}
