import type { Interval } from '#lib/api/analysis-views';
import type { Site } from '#lib/field/kriging/site';
import type { Moment } from '#lib/field/place';
import { evenSample } from '#lib/core/numerics/even-sample';
import type { Statistic } from './layer-statistics.js';
import type { Joint, PlatformModel } from './platform-model.js';

/** A platform has a new station once the field has changed this much since its last. */
const STATION_CORRELATION = 0.95;
const MAX_STATIONS = 120;

/** The interval is in the quantity's unit, and the moments are on the measure's scale. */
export interface Belief90 extends Interval {
  mean: number;
  variance: number;
}

/** One number that a platform can tell at any place: a field's value, or a statistic of the water column. */
export interface Measure {
  platform: string;
  /** The layer, or the field. */
  source: string;
  statistic: Statistic | 'value';
  isLogarithmic: boolean;
  /** Whether the platform reads it, rather than inferring it from a profile. */
  isRead: boolean;
  /** Places along its track. */
  stations: Site[];
  correlation(a: Moment, b: Moment): number;
  /** Undefined where there is probably no layer. */
  at(moment: Moment): Belief90 | undefined;
  /** At places where `at` is defined. */
  joint(moments: readonly Moment[]): Joint;
  /** What it found at a station, with the variance of its error. */
  evidence(station: Site): { value: number; variance: number };
}

/** A winch that stays in one place for a cast gives one station, however many readings it takes. */
export function stationsOf(model: PlatformModel, ignoresDepth: boolean): Site[] {
  const stations: Site[] = [];
  for (const reading of model.sites) {
    const site = ignoresDepth ? { ...reading, depth: 0 } : reading;
    const last = stations.at(-1);
    if (!last || model.correlation(last, site) < STATION_CORRELATION) stations.push(site);
  }
  return evenSample(stations, MAX_STATIONS);
}
