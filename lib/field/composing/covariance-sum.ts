import { evenSample } from '#lib/core/numerics/even-sample';
import { Covariance, type CovarianceSettings } from '../covariance.js';
import { FAINT } from '../kernel.js';
import type { Place } from '../place.js';
import type { Terms } from './compose.js';

const SAMPLES = 200;
const AXES = ['lateral', 'depth', 'time'] as const;
type Ranges = CovarianceSettings['range'];

/**
 * The sum of some terms. Its `settings`, and so its `correlation`, are those of the one kernel that is most like it
 * over some places. They choose neighbours and windows of time, and shape a `gmrf`. Σ itself comes from the terms.
 */
export class CovarianceSum extends Covariance {
  /** `leading` are the terms whose ranges are the field's. */
  constructor(
    private readonly parts: Terms,
    places: readonly Place[],
    leading = parts,
  ) {
    const sd = Math.sqrt(meanVariances(parts, places).reduce((a, b) => a + b));
    super({ kernel: 'exponential', separable: false, sd, range: rangesOf(leading, places, FAINT) });
  }

  override get terms(): Terms {
    return this.parts;
  }

  override sdAt(place: Place): number {
    return Math.sqrt(this.parts.reduce((sum, term) => sum + term.sdAt(place) ** 2, 0));
  }

  override between(a: Place, b: Place): number {
    return this.parts.reduce((sum, term) => sum + term.between(a, b), 0);
  }
}

/** Along each axis, where the terms that decay along it have fallen to `level` together. */
export function rangesOf(terms: Terms, places: readonly Place[], level: number): Ranges {
  const variances = meanVariances(terms, places);
  const ranges: Ranges = {};
  for (const axis of AXES) {
    const decaying = [...terms.keys()].filter((k) => terms[k].settings.range[axis] !== undefined);
    if (decaying.length === 0) continue;
    const covarianceAt = (lag: number): number =>
      decaying.reduce((sum, k) => {
        const term = terms[k];
        const [lateral, depth, time] = AXES.map((other) => (other === axis ? lag : 0));
        return sum + variances[k] * term.correlation(lateral, term.height(depth) - term.height(0), time);
      }, 0);
    const wanted = level * covarianceAt(0);
    let [near, far] = [1e-6, axis === 'time' ? 1e12 : 1e8];
    while (far > 1.0001 * near) {
      const middle = Math.sqrt(near * far);
      if (covarianceAt(middle) > wanted) near = middle;
      else far = middle;
    }
    ranges[axis] = Number(near.toPrecision(4));
  }
  return ranges;
}

function meanVariances(terms: Terms, places: readonly Place[]): number[] {
  const sample = evenSample(places, SAMPLES);
  return terms.map((term) => sample.reduce((sum, place) => sum + term.sdAt(place) ** 2, 0) / sample.length);
}
