import type { Site } from '#lib/field/kriging/site';
import type { Measure } from './measure.js';

export interface Pair {
  x: Site;
  y: Site;
  correlation: number;
}

type Placed = Pick<Measure, 'stations' | 'correlation'>;

/**
 * Pairs stations whose correlation, the geometric mean of the two models', is at least `least`. The best go first,
 * and no station is used twice, so that one encounter does not count as many.
 */
export function pairStations(a: Placed, b: Placed, least: number): Pair[] {
  const candidates = a.stations
    .flatMap((x) =>
      b.stations.map((y) => ({ x, y, correlation: Math.sqrt(a.correlation(x, y) * b.correlation(x, y)) })),
    )
    .filter(({ correlation }) => correlation >= least)
    .sort((p, q) => q.correlation - p.correlation);
  const used = new Set<Site>();
  return candidates
    .filter(({ x, y }) => !used.has(x) && !used.has(y) && used.add(x).add(y))
    .sort((p, q) => p.y.time - q.y.time);
}
