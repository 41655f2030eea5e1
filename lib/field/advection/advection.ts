import type { Point, Position } from '#lib/core/geo/point';
import type { Covariance } from '../covariance.js';
import { KERNELS } from '../kernel.js';

/** Clockwise. */
export const SIDES = ['north', 'east', 'south', 'west'] as const;

export interface Currents {
  /** Unix seconds of each step. Empty if there is only one. */
  times: number[];
  /** Metres a second. */
  steps: ((position: Position) => Point)[];
  isLand: (point: Point) => boolean;
}

/** x ← Ax + b + noise, with covariance V·Σ₀. */
export interface Advection {
  kind: 'advection';
  currents: Currents;
  /** D, in m²/s. */
  diffusion: number;
  /** λ: the rate, per second, at which the field returns to its prior. */
  damping: number | undefined;
  /** V for an hour. */
  processNoise: number | undefined;
  /** Seconds. */
  step: number;
  /** The sides of the area where water passes, and comes in with the prior's value. */
  inflow: readonly (typeof SIDES)[number][];
  /** The time that the prior describes. Default: that of the first reading. */
  start: number | undefined;
}

export const HOUR = 3600;
const LONGEST_MEMORY = 72 * HOUR;

/** With λ, and V for one step. */
export type Process = Advection & { damping: number; stepNoise: number };

/** What is left out follows from the time range, such that in still water the field is the AR(1) of `grid`. */
export function toProcess(settings: Advection, { settings: { range } }: Covariance): Process {
  const { step, processNoise } = settings;
  const decay = KERNELS.exponential.reach / (range.time ?? Infinity);
  const stepNoise =
    processNoise === undefined ? -Math.expm1(-2 * decay * step) : (processNoise * step) / HOUR;
  return { ...settings, damping: settings.damping ?? decay, stepNoise };
}

/** The steps without a reading after which the state is taken to be the prior again. */
export function memorySteps({ damping, step }: Process): number {
  return Math.ceil(Math.min(9 / damping, LONGEST_MEMORY) / step);
}
