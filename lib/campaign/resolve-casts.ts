import { evenSample } from '#lib/core/numerics/even-sample';
import type { FileReference } from '#lib/core/schema/file-keys';
import { type Path, refuse } from '#lib/core/schema/problems';
import { readObservations } from '#lib/data/formats/observations';
import { scatteredSamples } from '#lib/data/formats/scattered';
import { usableValues } from '#lib/data/quality/usable-values';
import { withTuning } from '#lib/field/auto/auto-field';
import { taskOfRecord } from '#lib/field/auto/learner';
import { createModel, releasePrior } from '#lib/field/create-model';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import type { Surface } from '#lib/field/place';
import { interpolate, ProfileInterpolator } from '#lib/field/profile-interpolator';
import { coverageGap } from './coverage.js';
import type { FieldSource } from './resolve-prior.js';

/** A table with more places than this is a map, and must cover the area. */
const MOST_CASTS = 30;
const MOST_READINGS = 20_000;
/** The columns at which the model's map is kept. */
const COLUMNS = 2500;
const PLATFORM = 'prior readings';

/** The readings that a prior consists of: those that it names so, or a few casts that cannot stand for a map. */
export function castsOf(source: FieldSource): Reading[] | undefined {
  const { name, settings, path, area, files } = source;
  const { prior } = settings;
  if (typeof prior !== 'object') return undefined;
  const at = [...path, 'prior'];
  const named: [Path, FileReference][] =
    'readings' in prior
      ? prior.readings.map((reference, k) => [[...at, 'readings', k], reference])
      : 'file' in prior && areCasts(source, prior, at)
        ? [[at, prior]]
        : [];
  if (named.length === 0) return undefined;
  const readings = named.flatMap(([place, reference]) => {
    const { variable = name } = reference;
    const own = files.use(place, reference, (file) => {
      const isDated = file.records?.columns.some((column) => column.name === 'time');
      const options = { fields: [variable], time: isDated ? undefined : 0, near: area.frame.origin };
      return Array.from(readObservations(file, options), (item) => ({
        ...area.frame.toPosition(item),
        time: item.time,
        platform: PLATFORM,
        value: usableValues(item)[variable],
      })).filter(({ value }) => Number.isFinite(value));
    });
    return own.length > 0 ? own : refuse(place, `${reference.file} has no readings of ${variable}.`);
  });
  return evenSample(readings, MOST_READINGS);
}

function areCasts(
  { name, area, files }: FieldSource,
  prior: FileReference & { outside?: string; scale?: number; offset?: number },
  path: Path,
): boolean {
  if ([prior.outside, prior.scale, prior.offset].some((key) => key !== undefined)) return false;
  return files.use(path, prior, (file) => {
    if (file.grid || !file.records) return false;
    const samples = scatteredSamples(file, prior.variable ?? name);
    const { places, steps } = samples;
    const hasProfile = (place: number): boolean =>
      steps.some((profiles) => profiles[place].depths.length > 2);
    if (places.length === 0 || places.length > MOST_CASTS || !places.every((_, k) => hasProfile(k)))
      return false;
    const points = places.map((place) => area.frame.toPoint(place));
    // Casts from other waters are more likely the wrong file.
    if (points.every((point) => area.chart.water.hazardAt(point) === 'outside the area')) return false;
    if (!coverageGap(samples, new ProfileInterpolator(points), area, false)) return false;
    file.warnings.add(
      `Its ${places.length} casts do not cover the area, so the model takes them as readings.`,
    );
    return true;
  });
}

/**
 * The map that a model with no prior makes of the readings, as if they were of one moment. It outlasts them: a
 * model that is only given them forgets them in time. `auto` is sized to them and not fitted, so every service agrees.
 */
export function mapOfCasts(blind: Field, { area }: FieldSource, casts: readonly Reading[]): Surface {
  const { lattice } = area.chart;
  const readings = casts.map((cast) => ({ ...cast, time: blind.startTime }));
  const field = blind.auto
    ? withTuning(blind, { ...blind.auto, tuning: taskOfRecord(blind, blind.auto, lattice, readings).current })
    : blind;
  const model = createModel(field, lattice);
  model.assimilate(readings);
  const columns = evenSample(lattice.columns, COLUMNS);
  const depths = [...lattice.shape.depths];
  const { mean } = model.predict(columns.flatMap((column) => depths.map((depth) => ({ ...column, depth }))));
  model.release();
  releasePrior(field, lattice);
  const profiles = columns.map((_, k) => ({
    depths,
    values: [...mean.subarray(k * depths.length, (k + 1) * depths.length)],
  }));
  const interpolator = new ProfileInterpolator(columns);
  return (place) => interpolate(profiles, interpolator.weightsAt(place), place.depth);
}
