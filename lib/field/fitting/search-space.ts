import { clamp } from '#lib/core/numerics/scalar';
import type { Field } from '../field.js';
import { toEvidence } from '../kriging/condition.js';
import type { Site } from '../kriging/site.js';
import { type FieldParameters, parametersOf } from './parameters.js';

/** The sd of a weak prior on each logarithm, about its given value. It holds still what the data cannot tell. */
const LOG_SD = 3;
/** What a campaign file allows of each parameter. */
const LEAST = 1e-15;
const MOST = { sd: 1e15, noise: 1e15, lateral: 1e8, depth: 1e8, time: 1e12 };

const NAMES = ['sd', 'noise', 'lateral', 'depth', 'time'] as const;
type Values = Partial<Record<(typeof NAMES)[number], number>>;

/** The logarithms of the parameters that these sites can tell: not a range along which they all lie level. */
export class SearchSpace {
  /** Two places to start from: the field's own values, and a guess from the spread of the data. */
  readonly given: number[];
  readonly guessed: number[];
  private readonly values: Values;
  private readonly names: (keyof Values)[];

  constructor(field: Field, sites: readonly Site[]) {
    const spread = (value: (site: Site) => number): number => {
      const offsets = sites.map((site) => value(site) - value(sites[0]));
      const mean = offsets.reduce((a, b) => a + b) / sites.length;
      return Math.hypot(...offsets.map((offset) => offset - mean)) / Math.sqrt(sites.length);
    };
    const sd = spread(
      (site) => toEvidence(field, site).residual / (field.covariance.relativeSd?.(site) ?? 1),
    );
    const guess = {
      sd,
      noise: spread((site) => toEvidence(field, site).residual) / 3,
      lateral: Math.hypot(
        spread(({ east }) => east),
        spread(({ north }) => north),
      ),
      depth: 2 * spread(({ depth }) => depth),
      time: 10 * spread(({ time }) => time),
    };
    const { covariance, noise } = parametersOf(field);
    this.values = { sd: covariance.sd, noise, ...covariance.range };
    this.names = NAMES.filter((name) => this.values[name] !== undefined && guess[name] > 0);
    this.given = this.names.map((name) => Math.log(this.values[name] || guess[name] / 10));
    this.guessed = this.names.map((name) => Math.log(guess[name]));
  }

  parametersAt(x: readonly number[], digits = 17): FieldParameters {
    const values = { ...this.values };
    this.names.forEach(
      (name, k) => (values[name] = Number(clamp(Math.exp(x[k]), LEAST, MOST[name]).toPrecision(digits))),
    );
    const { sd = LEAST, noise, ...range } = values;
    return { covariance: { sd, range }, noise };
  }

  penalty(x: readonly number[]): number {
    return x.reduce((sum, value, k) => sum + ((value - this.given[k]) / LOG_SD) ** 2 / 2, 0);
  }
}
