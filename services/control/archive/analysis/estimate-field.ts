import type { Campaign } from '#lib/campaign/campaign';
import { entryOf } from '#lib/core/maps';
import { tunedTo } from '#lib/field/auto/learner';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import { hindcast } from '#lib/field/hindcast';
import { momentsOf, type QueryPlace } from '#lib/results/sampling';
import { findField } from '#services/control/operations/fields/find-field';
import { readSeries } from '../observations/series-store.js';
import type { Archive, Basis } from './archive.js';

/** Time ranges beyond which a reading moves no estimate. */
const MEMORY = 1.5;

export interface EstimateRequest extends Basis {
  field: string;
  places: QueryPlace[];
}

export interface Estimates {
  field: string;
  unit: string | null;
  readings: number;
  /** For each place, in the quantity's unit. */
  times: number[];
  mean: number[];
  sd: number[];
}

/** From the stored readings on both sides of each time, where a live model keeps only what bears on the present. */
export async function estimateField(
  archive: Archive,
  { field: name, places, ...basis }: EstimateRequest,
): Promise<Estimates> {
  const { campaign } = archive;
  const field = findField(campaign, name);
  const isTooMuch = await archive.isTooMuch([field], basis);
  const [readings] = await archive.readings(
    [field],
    isTooMuch ? await nearInTime(archive, name, places, basis) : basis,
  );
  return estimatesAt(campaign, field, readings, places);
}

const fitted = new WeakMap<readonly Reading[], Field>();

/** With the journal's parameters, unless `auto` has made no fit yet, as just after an import. */
export function fittedField({ chart }: Campaign, field: Field, readings: readonly Reading[]): Field {
  if (!field.auto || field.auto.isFitted) return field;
  return entryOf(fitted, readings, () => tunedTo(field, chart.lattice, readings));
}

export function estimatesAt(
  campaign: Campaign,
  field: Field,
  readings: readonly Reading[],
  places: readonly QueryPlace[],
): Estimates {
  const moments = momentsOf(campaign, field, readings, places);
  const { mean, variance } = hindcast(
    fittedField(campaign, field, readings),
    campaign.chart.lattice,
    readings,
    moments,
  );
  const values = moments.map((_, k) => field.likelihood.moments(mean[k], variance[k]));
  return {
    ...{ field: field.name, unit: field.unit ?? null, readings: readings.length },
    times: moments.map(({ time }) => time),
    mean: values.map((value) => value.mean),
    sd: values.map(({ sd }) => sd),
  };
}

/** Of a record that is too long to hold, the part that bears on these places. */
async function nearInTime(
  { database, campaign }: Archive,
  name: string,
  places: readonly QueryPlace[],
  basis: Basis,
): Promise<Basis> {
  const { time: range } = findField(campaign, name).covariance.settings.range;
  if (range === undefined) return basis;
  const { platform, from = -Infinity, to = Infinity } = basis;
  const series = (await readSeries(database, campaign.name)).filter(
    (each) => each.variable === name && (platform?.includes(each.platform) ?? true),
  );
  const latest = Math.min(
    to,
    series.reduce((most, { last }) => Math.max(most, last), -Infinity),
  );
  const times = Float64Array.from(places, ({ time }) => time ?? latest).sort();
  const reach = Math.min(MEMORY * range, 1e10);
  return {
    ...basis,
    from: Math.max(from, times[0] - reach),
    to: Math.min(to, times[times.length - 1] + reach),
  };
}
