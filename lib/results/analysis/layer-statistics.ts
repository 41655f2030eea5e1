import { lerp } from '#lib/core/numerics/scalar';

export const STATISTICS = ['upper', 'lower', 'biomass'] as const;
export type Statistic = (typeof STATISTICS)[number];

/**
 * The shallowest and the deepest depth at which a profile reaches `threshold`, by default half its peak, and its
 * integral over all of `depths`. The bounds are NaN where it never does.
 */
export function layerStatistics(
  depths: readonly number[],
  values: Float64Array,
  threshold?: number,
): Record<Statistic, number> {
  // Plain loops, since this is called for a thousand draws at every station.
  let [peak, biomass] = [values[0], 0];
  for (let k = 1; k < depths.length; k++) {
    if (values[k] > peak) peak = values[k];
    biomass += ((values[k - 1] + values[k]) / 2) * (depths[k] - depths[k - 1]);
  }
  const least = threshold ?? peak / 2;
  const crossing = (first: number, inward: number): number => {
    for (let k = first; k >= 0 && k < depths.length; k += inward) {
      if (!(values[k] >= least && values[k] > 0)) continue;
      if (k === first) return depths[k];
      return lerp(depths[k], depths[k - inward], (values[k] - least) / (values[k] - values[k - inward]));
    }
    return NaN;
  };
  return { upper: crossing(0, 1), lower: crossing(depths.length - 1, -1), biomass };
}
