import type { Surface } from '#lib/field/place';
import { interpolate, ProfileInterpolator } from '#lib/field/profile-interpolator';
import { boundsOf } from '#lib/data/formats/bounds';
import type { Samples, Window } from '#lib/data/formats/data-file';
import { statedSense } from '#lib/data/formats/meaning/direction';
import { conversionOf } from '#lib/data/formats/units';
import { scatteredSamples } from '#lib/data/formats/scattered';
import { nearestIndex } from '#lib/core/geo/lattice';
import type { Point, Position } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { type Path, refuse } from '#lib/core/schema/problems';
import { DAY } from '#lib/core/units';
import type { CampaignFiles } from './campaign-files.js';
import { coverageGap } from './coverage.js';
import type { Area } from './resolve-area.js';
import type { FileSurfaceSettings } from './surface-schema.js';

/** A file's variable as a function of position, at each of its time steps. */
export interface Series {
  /** Unix seconds of each step. Empty for a file without times, which has one step. */
  times: number[];
  steps: Surface[];
  /** Over the steps. The standard deviation is the sample's, and zero for one step. */
  mean: Surface;
  sd: Surface;
  /** The step nearest to the settings' `time`, if they give one. */
  chosen: Surface | undefined;
  /** Whether the nearest cell of a grid never has a value. A table of points has no land. */
  isLand: (point: Point) => boolean;
}

/** Metres a second towards east and north, with the same times and land. */
export interface CurrentSeries {
  east: Series;
  north: Series;
}

/** More raster cells than this add nothing to a map of at most 500,000 nodes. */
const MAX_RASTER_PLACES = 300_000;

export function resolveSeries(
  settings: FileSurfaceSettings,
  field: string,
  path: Path,
  area: Area,
  files: CampaignFiles,
): Series {
  const { variable = field } = settings;
  const samples = files.use(path, settings, (file) => {
    const read = file.grid?.samples(variable, windowOf(area)) ?? scatteredSamples(file, variable);
    if (settings.scale === undefined && settings.offset === undefined)
      for (const warning of unapplied(read, field)) file.warnings.add(warning);
    return read;
  });
  return toSeries(samples, { ...settings, variable }, path, area);
}

/** What a file states of a variable that is no known quantity, and that only `scale` and `offset` can apply. */
function unapplied({ unit, stated }: Samples, field: string): string[] {
  const isSeabed = /^(bathymetry|seabed|depth)$/i.test(field);
  const { scale, offset, unit: usual } = conversionOf(isSeabed ? 'depth' : field, unit);
  const sense = isSeabed && stated ? statedSense(stated) : undefined;
  const source = stated?.source ?? 'It';
  const turned = sense?.isUp ? -scale : scale;
  if (turned === 1 && offset === 0) return [];
  const facts = [
    ...(scale === 1 && offset === 0 ? [] : [`is in ${unit ?? ''}`]),
    ...(sense?.isUp ? ['counts upwards'] : []),
  ];
  return [
    `${source} ${facts.join(' and ')}, and is used as it stands. For ${field} in ${usual ?? 'm'}, add "scale: ${turned}"${offset ? ` and "offset: ${offset}"` : ''}.`,
  ];
}

/** From an ocean model or a radar, or from a table with the columns `east` and `north`, or `u` and `v`. */
export function resolveCurrents(
  settings: FileSurfaceSettings,
  path: Path,
  area: Area,
  files: CampaignFiles,
): CurrentSeries {
  const { east, north } = files.use(path, settings, (file) => {
    if (file.grid?.currents) return file.grid.currents(windowOf(area));
    if (!file.records) throw new InputError(`${file.name} is ${file.format}, which holds no currents.`);
    const [u, v] = file.records.columns.some(({ name }) => /^u$/i.test(name))
      ? ['u', 'v']
      : ['east', 'north'];
    return { east: scatteredSamples(file, u), north: scatteredSamples(file, v) };
  });
  const named = { ...settings, variable: 'currents' };
  return { east: toSeries(east, named, path, area), north: toSeries(north, named, path, area) };
}

function windowOf({ frame, chart }: Area): Window {
  return {
    bounds: boundsOf(chart.water.boundary.map((point) => frame.toLatLon(point))),
    thinTo: MAX_RASTER_PLACES,
  };
}

function toSeries(samples: Samples, settings: FileSurfaceSettings, path: Path, area: Area): Series {
  const { file, variable = '', scale = 1, offset = 0 } = settings;
  const { places, cellSize } = samples;
  const isWet = places.map(
    ({ lat, lon }, place) =>
      Number.isFinite(lat + lon) && samples.steps.some((profiles) => profiles[place].depths.length > 0),
  );
  if (!isWet.includes(true))
    refuse(
      path,
      `${file} has no values of ${variable}${cellSize === undefined ? '' : ' in or near the area'}.`,
    );
  // A step with no value at all, as under cloud, is left out.
  const isFilled = samples.steps.map((profiles) =>
    profiles.some(({ depths }, place) => isWet[place] && depths.length > 0),
  );
  const times = samples.times.filter((_, step) => isFilled[step]);
  const wetSteps = samples.steps
    .filter((_, step) => isFilled[step])
    .map((profiles) => profiles.filter((_, place) => isWet[place]));
  const wet = places.filter((_, place) => isWet[place]).map((place) => area.frame.toPoint(place));
  const interpolator = new ProfileInterpolator(wet, 1.5 * (cellSize ?? Infinity));
  const gap = coverageGap(samples, interpolator, area, settings.outside !== undefined);
  if (gap) refuse(path, `${file} ${gap}`);

  const valuesAt = (position: Position, steps = wetSteps): number[] => {
    const weights = interpolator.weightsAt(position);
    return steps.map((profiles) => {
      let value = interpolate(profiles, weights, position.depth);
      if (Number.isNaN(value)) {
        const nearest = interpolator.nearest(position, (place) => profiles[place].depths.length > 0);
        value = interpolate(profiles, [[nearest, 1]], position.depth);
      }
      return value * scale + offset;
    });
  };
  const average = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;
  const steps = wetSteps.map(
    (profiles): Surface =>
      (position) =>
        valuesAt(position, [profiles])[0],
  );
  let cells: ProfileInterpolator | undefined;
  return {
    times,
    steps,
    mean: (position) => average(valuesAt(position)),
    sd(position) {
      const values = valuesAt(position);
      const mean = average(values);
      return Math.sqrt(
        values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1 || 1),
      );
    },
    chosen: settings.time === undefined ? undefined : steps[stepAt(times, settings.time, path, file)],
    isLand(point) {
      if (!isWet.includes(false)) return false;
      cells ??= new ProfileInterpolator(
        places.map((place) => area.frame.toPoint(place)),
        0,
      );
      return !isWet[cells.nearest(point)];
    },
  };
}

function stepAt(times: readonly number[], text: string, path: Path, file: string): number {
  if (times.length === 0) refuse([...path, 'time'], `${file} has no time steps. Remove the key.`);
  const time = Date.parse(text) / 1000;
  const step = nearestIndex(times, time);
  const [first, last] = [times[0], times[times.length - 1]];
  if (Math.abs(times[step] - time) <= Math.max(DAY, (last - first) / times.length)) return step;
  const span = [first, last].map((end) => new Date(end * 1000).toISOString()).join(' to ');
  return refuse([...path, 'time'], `${file} runs from ${span}. Choose a time within that.`);
}
