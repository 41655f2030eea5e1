import { distance } from '#lib/core/geo/point';
import { lerp } from '#lib/core/numerics/scalar';
import type { Covariance } from '../covariance.js';
import type { Moment } from '../place.js';

/** One platform's readings close together, as one reading of their mean at their centroid. Never changed. */
export interface Site extends Moment {
  platform: string;
  /** The time of its latest reading. */
  last: number;
  /** How many independent readings it stands for. */
  weight: number;
  value: number;
  /** The mean of the prior at its readings. */
  prior: number;
  /** Weighted sums of squared distances from the centroid. */
  scatter: [lateral: number, depth: number, time: number];
  /** If it is corrected for its sensor's bias, the site as it was read. */
  raw?: Site;
}

export function siteAt(
  { east, north, depth, time }: Moment,
  platform: string,
  value: number,
  prior: number,
  weight = 1,
): Site {
  return { east, north, depth, time, last: time, platform, weight, value, prior, scatter: [0, 0, 0] };
}

/** `a` with the readings of `b` added, or with a sign of −1 taken out. */
export function pool(a: Site, b: Site, sign: 1 | -1 = 1): Site {
  const weight = a.weight + sign * b.weight;
  const share = (sign * b.weight) / weight;
  const scatter = (axis: number, gap: number): number =>
    Math.max(0, a.scatter[axis] + sign * b.scatter[axis] + a.weight * share * gap * gap);
  return {
    east: lerp(a.east, b.east, share),
    north: lerp(a.north, b.north, share),
    depth: lerp(a.depth, b.depth, share),
    time: lerp(a.time, b.time, share),
    last: Math.max(a.last, b.last),
    platform: a.platform,
    weight,
    value: lerp(a.value, b.value, share),
    prior: lerp(a.prior, b.prior, share),
    scatter: [scatter(0, distance(a, b)), scatter(1, a.depth - b.depth), scatter(2, a.time - b.time)],
  };
}

/**
 * The variance of the field's mean over a site's readings about its value at their centroid.
 * For two readings at ±s that is sd²·(1 + (1 + ρ(2s))/2 − 2ρ(s)).
 */
export function poolingVariance(site: Site, covariance: Covariance): number {
  const { scatter, weight } = site;
  if (scatter[0] + scatter[1] + scatter[2] === 0) return 0;
  const [lateral, depth, time] = scatter.map((squares) => Math.sqrt(squares / weight));
  return covariance.terms.reduce((sum, term) => {
    const vertical = term.settings.logDepth
      ? term.height(site.depth + depth) - term.height(site.depth)
      : depth;
    const rho = (times: number): number => term.correlation(times * lateral, times * vertical, times * time);
    // A term of a sum has no typical sd: that of a displacement is in metres.
    const variance = term === covariance ? term.variance : term.sdAt(site) ** 2;
    return sum + variance * Math.max(0, 1.5 + rho(2) / 2 - 2 * rho(1));
  }, 0);
}

/** By time, and whatever order they came in. */
export function inOrder<Each extends Site>(sites: readonly Each[]): Each[] {
  return sites.toSorted(
    (a, b) =>
      a.time - b.time || a.east - b.east || a.north - b.north || a.depth - b.depth || a.value - b.value,
  );
}
