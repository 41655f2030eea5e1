import type { VariogramBin } from './lateral-variogram.js';
import type { Assessment } from './trials.js';

export interface Fit {
  before: Assessment;
  after: Assessment;
  /** Of `auto`: what came of it, in words. */
  reason?: string;
  /** With a live refit, for its review. */
  variogram?: VariogramBin[];
}
