import type { ForecastAt } from '../composing/forecast.js';
import type { Moment } from '../place.js';
import type { Tuning } from './tuning.js';

/** What `auto` knows of a field before any reading. Values are on the likelihood's Gaussian scale. */
export interface Setting {
  /** L, the area's diagonal, and H, its deepest layer. */
  extent: number;
  deepest: number;
  /** The prior's mean over the map, and its sd, which is zero without a forecast. */
  level: number;
  forecastSd: number;
  /** s, before any reading. */
  guess: number;
  threshold: number | undefined;
  isLevelKnown: boolean;
  isLogarithm: boolean;
  /** Whether the campaign or the likelihood settles the noise. */
  isNoiseKnown: boolean;
  variesWithDepth: boolean;
  variesWithTime: boolean;
}

/** One platform's readings close together, as a fit sees them. */
export interface Bin extends Moment, ForecastAt {
  platform: string;
  /** Their mean less the prior. */
  residual: number;
  count: number;
  /** Their variance. */
  spread: number;
  /** Used if the noise is known. */
  noiseVariance: number;
}

/** All that a fit needs, as plain data, so that it can be sent to another thread. */
export interface TuningTask {
  setting: Setting;
  bins: Bin[];
  /** The parameters in use, and whether they come from a fit. */
  current: Tuning;
  isFitted: boolean;
}
