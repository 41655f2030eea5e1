import type { Position } from '#lib/core/geo/point';
import type { Forecast } from '../composing/forecast.js';
import type { Covariance } from '../covariance.js';
import type { Tuning } from './tuning.js';
import type { Setting } from './tuning-task.js';

/** What a field with `covariance: auto` has besides. */
export interface Auto {
  setting: Setting;
  forecast: Forecast | undefined;
  nodes: readonly Position[];
  /** Decides which readings are merged. It never changes, so new parameters need no second reading of the journal. */
  merging: Covariance;
  tuning: Tuning;
  isFitted: boolean;
}
