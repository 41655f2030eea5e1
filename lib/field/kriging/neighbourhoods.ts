import { emptyEstimate, type Estimate, scatter } from '../estimate.js';
import type { Field } from '../field.js';
import type { Moment } from '../place.js';
import { condition } from './condition.js';
import { Kriging } from './kriging.js';
import type { PriorCovariance } from './prior-covariance.js';
import type { Site } from './site.js';

/** A margin of sites this wide around a tile, in units of u, screens it from the rest. */
const WIDE_MARGIN = 3;

/**
 * Kriging from more sites than one factor can hold. The places are halved into tiles until the sites nearest to a
 * tile surround it, and each tile is kriged from those.
 */
export function predictLocally(
  field: Field,
  prior: PriorCovariance,
  sites: readonly Site[],
  moments: readonly Moment[],
  neighbours: number,
): Estimate {
  const { lateralDecay, depthDecay, timeDecay } = field.covariance;
  const scaled = ({ east, north, depth, time }: Moment): number[] => [
    east * lateralDecay,
    north * lateralDecay,
    depth * depthDecay,
    time * timeDecay,
  ];
  const [known, wanted] = [sites.map(scaled), moments.map(scaled)];
  const estimate = emptyEstimate(moments.length);
  const count = Math.min(neighbours, sites.length);
  const kriging = new Kriging(field, prior, count);

  function krige(tile: number[]): void {
    const low = [0, 1, 2, 3].map((axis) =>
      tile.reduce((least, k) => Math.min(least, wanted[k][axis]), Infinity),
    );
    const high = [0, 1, 2, 3].map((axis) =>
      tile.reduce((most, k) => Math.max(most, wanted[k][axis]), -Infinity),
    );
    const gaps = Float64Array.from(known, (site) => {
      const gap = (axis: number): number => Math.max(0, low[axis] - site[axis], site[axis] - high[axis]);
      return Math.sqrt(gap(0) ** 2 + gap(1) ** 2 + gap(2) ** 2) + gap(3);
    });
    const ranked = gaps.toSorted();
    const sides = high.map((end, axis) => end - low[axis]);
    const longest = Math.max(...sides);
    if (longest > 1e-6 && ranked[count - 1] - ranked[0] < Math.min(longest / 2, WIDE_MARGIN)) {
      const axis = sides.indexOf(longest);
      const isLow = (k: number): boolean => wanted[k][axis] - low[axis] < longest / 2;
      krige(tile.filter(isLow));
      krige(tile.filter((k) => !isLow(k)));
      return;
    }
    condition(
      kriging,
      field,
      sites.filter((_, k) => gaps[k] <= ranked[count - 1]),
    );
    scatter(kriging.predict(tile.map((k) => moments[k])), tile, estimate);
  }

  try {
    if (moments.length > 0) krige([...moments.keys()]);
    return estimate;
  } finally {
    kriging.release();
  }
}
