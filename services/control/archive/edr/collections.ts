import type { Campaign } from '#lib/campaign/campaign';
import { fieldParameters } from '#lib/results/edr/field-answers';
import type { Collection } from '#lib/results/edr/metadata';
import { observationParameters } from '#lib/results/edr/observation-answers';
import { areaBounds } from '#lib/results/sampling';
import type { Series } from '../observations/series-store.js';

export const OBSERVATIONS = 'observations';
export const MODEL_PREFIX = 'model-';

/** The observations, and a model of each field. */
export function collectionsOf(campaign: Campaign, series: readonly Series[]): Collection[] {
  const bounds = areaBounds(campaign);
  const range = (values: number[]): number[] =>
    values.length > 0
      ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
      : [];
  const timesOf = (some: readonly Series[]): number[] =>
    range(some.flatMap(({ first, last }) => [first, last]));
  const observations = {
    id: OBSERVATIONS,
    title: 'Observations',
    description:
      "Every platform's readings, with QARTOD flags. Some may lie outside the campaign's area, which is the extent.",
    bounds,
    times: timesOf(series),
    depths: range(series.flatMap(({ minDepth, maxDepth }) => [minDepth, maxDepth])),
    parameters: observationParameters(
      campaign,
      new Set(series.map(({ variable }) => variable).filter(Boolean)),
    ),
  };
  const models = campaign.fields.map((field) => ({
    id: MODEL_PREFIX + field.name,
    title: `Model of ${field.name}`,
    description: `The posterior mean and standard deviation of ${field.name} given all readings, at any place, depth and time.`,
    bounds,
    times: timesOf(series.filter(({ variable }) => variable === field.name)),
    depths: [...campaign.chart.lattice.shape.depths],
    parameters: fieldParameters(field),
  }));
  return [observations, ...models];
}
