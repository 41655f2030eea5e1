import type { Pass } from './kriging/cell-passes.js';
import type { Site } from './kriging/site.js';

/** The readings as a model holds them, from which all else is computed. */
export interface BeliefState {
  /** Of thinning. */
  level: number;
  sites: Site[];
  passes: [string, Pass[]][];
}
