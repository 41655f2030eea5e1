import { InputError } from '#lib/core/input-error';
import type { Projection } from '../raster/degrees.js';
import { columnHint, unitHint } from '../read-options.js';
import { conversionOf, hemisphereOf } from '../units.js';
import { type Account, type Entry, fail } from './account.js';

/** Degrees and minutes run together, as NMEA and gliders write them. Slocum calls the units `lat` and `lon`. */
const RUN_TOGETHER = /^(d{1,3}mm|nmea|lat$|lon$)/i;

export function fromRunTogether(value: number): number {
  const degrees = Math.trunc(value / 100);
  const minutes = value - 100 * degrees;
  return Math.abs(minutes) < 60 ? degrees + minutes / 60 : NaN;
}

/** Leaves `lat` and `lon` in degrees north and east, if the file has a position in any form. */
export function settlePosition(account: Account, projection: Projection | undefined): void {
  const [lat, lon] = [account.holder('lat'), account.holder('lon')];
  const axes = [lat, lon].filter((axis) => axis !== undefined);
  if (projection && (axes.length === 0 || axes.every(({ stated }) => stated.isConstant)))
    project(account, projection, axes);
  else {
    const isGuessed = seemsRunTogether(account, axes);
    for (const axis of axes) settleAxis(account, axis, isGuessed);
    if (lat && lon && !isGuessed && !RUN_TOGETHER.test(lat.meaning?.unit ?? ''))
      checkNotSwapped(account, lat, lon);
  }
}

function seemsRunTogether(account: Account, axes: readonly Entry[]): boolean {
  if (axes.length < 2 || axes.some(({ meaning }) => RUN_TOGETHER.test(meaning?.unit ?? ''))) return false;
  const [lats, lons] = axes.map((axis) => account.sampled(axis).filter(Boolean));
  const isBeyond = (values: number[]): boolean =>
    values.filter((value) => Math.abs(value) > 360).length * 2 > values.length;
  const fits = (values: number[], most: number): boolean =>
    values.every((value) => Math.abs(fromRunTogether(value)) <= most);
  if (!(isBeyond(lats) || isBeyond(lons)) || !fits(lats, 90) || !fits(lons, 180)) return false;
  account.warn(
    `${axes.map(({ source }) => source).join(' and ')} are read as degrees and minutes run together, so that ${lats.at(0) ?? 0} is ${fromRunTogether(lats.at(0) ?? 0).toFixed(5)}°. If they are projected, name them as easting and northing, and give a crs.`,
  );
  return true;
}

function settleAxis(account: Account, axis: Entry, isGuessed: boolean): void {
  const { name, source, index, meaning } = axis;
  const unit = meaning?.unit ?? '';
  const isRunTogether = isGuessed || RUN_TOGETHER.test(unit);
  axis.unit = '°';
  if (isRunTogether) axis.reasons.push('degrees and minutes run together');
  else if (conversionOf(name, unit).isForeign)
    account.warn(
      `${source} is in "${unit}", and is read as degrees. Otherwise add ${unitHint({ [name]: 'ddmm' })}, or rad.`,
    );

  const hemisphere = hemisphereOf(unit);
  if (hemisphere && !(name === 'lat' ? 'NS' : 'EW').includes(hemisphere))
    account.doubt = `${source} is taken for ${name}, and is in "${unit}". Name the right columns with ${columnHint({ lat: 'HEADING', lon: 'HEADING' })}.`;
  let isMirrored = hemisphere === 'S' || hemisphere === 'W';
  const values = account.sampled(axis);
  if (
    isMirrored &&
    values.some((value) => value < 0) &&
    !values.some((value) => value > 0) &&
    !account.context.options.units?.[name]
  ) {
    isMirrored = false;
    account.warn(
      `${source} is in "${unit}", and is negative already, so it is read as it stands. To turn it, add ${unitHint({ [name]: `°${hemisphere ?? ''}` })}.`,
    );
  }
  if (isMirrored) axis.reasons.push(`it counts towards ${hemisphere ?? ''}, so its sign is turned`);

  const [least, most] = name === 'lat' ? [-90, 90] : [-180, 360];
  account.each((row, found) => {
    const written = row[index];
    if (Number.isNaN(written)) return;
    let value = isRunTogether ? fromRunTogether(written) : written;
    if (isMirrored) value = value > 180 ? 360 - value : 0 - value;
    row[index] = value >= least && value <= most ? value : NaN;
    if (Number.isNaN(row[index])) fail(found, name, String(written));
  });
}

function project(account: Account, projection: Projection, constants: readonly Entry[]): void {
  const [x, y] = ['easting', 'northing'].map((axis) => account.holder(axis) ?? account.claiming(axis).at(0));
  if (!x || !y) return;
  for (const entry of constants)
    Object.assign(entry, { isHolder: false, leftOut: 'each row has its own position' });
  // The projection has its own unit, which a file's feet or metres repeat.
  const [across, up] = [x, y].map(({ unit }) => (/^k(m|ilomet)/i.test(unit ?? '') ? 1000 : 1));
  for (const name of ['lat', 'lon'] as const)
    account.derive(
      { name, unit: '°', source: `from ${x.source} and ${y.source}` },
      'by the coordinate system',
      (values) =>
        Number.isNaN(values[x.index] + values[y.index])
          ? NaN
          : projection.toLatLon(across * values[x.index], up * values[y.index])[name],
    );
}

function checkNotSwapped({ sample, context }: Account, lat: Entry, lon: Entry): void {
  const swapped = sample.filter((values) => {
    const [north, east] = [lat, lon].map(({ index, scale }) => Math.abs(values[index] * scale));
    return north > 90 && north <= 360 && east <= 90;
  });
  if (swapped.length * 2 > sample.length)
    throw swappedError(context.name, String(swapped[0][lat.index]), lat.source, lon.source);
}

export function swappedError(file: string, value: string, lat: string, lon: string): InputError {
  return new InputError(
    `${file}: lat is ${value}, so lat and lon seem to be swapped. If so, add ${columnHint({ lat: lon, lon: lat })}.`,
  );
}
