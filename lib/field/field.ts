import type { Position } from '#lib/geo/point';
import type { Covariance } from './covariance.js';

export type Surface = (position: Position) => number;

/** What is believed about a quantity before any reading. */
export interface Field {
  name: string;
  unit: string | undefined;
  prior: Surface;
  covariance: Covariance;
  /** The standard deviation of one pass through a cell. */
  noise: number;
  threshold: number | undefined;
  /** Readings at other depths are stored but not assimilated. */
  acceptedDepths: { min: number; max: number };
}
