import Delaunator from 'delaunator';
import { distance, type Point } from '#lib/core/geo/point';

/** How far apart some points lie: the given quantiles of the longest side of each triangle that joins them. */
export function spacingOf(points: readonly Point[], ...shares: number[]): number[] {
  const { triangles } = new Delaunator(points.flatMap(({ east, north }) => [east, north]));
  const sides = new Float64Array(triangles.length / 3)
    .map((_, k) => {
      const [a, b, c] = [0, 1, 2].map((corner) => points[triangles[3 * k + corner]]);
      return Math.max(distance(a, b), distance(b, c), distance(c, a));
    })
    .sort();
  return shares.map((share) => sides.at(Math.floor(share * (sides.length - 1))) ?? Infinity);
}
