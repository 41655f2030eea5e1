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
  threshold = Math.max(...values) / 2,
): Record<Statistic, number> {
  const crossing = (inside: number, outward: number): number => {
    const outside = inside + outward;
    if (inside < 0) return NaN;
    if (outside < 0 || outside === depths.length) return depths[inside];
    return lerp(
      depths[inside],
      depths[outside],
      (values[inside] - threshold) / (values[inside] - values[outside]),
    );
  };
  let biomass = 0;
  for (let k = 1; k < depths.length; k++)
    biomass += ((values[k - 1] + values[k]) / 2) * (depths[k] - depths[k - 1]);
  const isInside = (value: number): boolean => value >= threshold && value > 0;
  return {
    upper: crossing(values.findIndex(isInside), -1),
    lower: crossing(values.findLastIndex(isInside), 1),
    biomass,
  };
}
