import { fitLine, type Line } from './fit-line.js';
import type { Belief90, Measure } from './measure.js';
import { type Pair, pairStations } from './pair-stations.js';

const FEWEST_PAIRS = 5;

export interface MeasureComparison {
  pairs: (Pair & { beliefs: [x: Belief90, y: Belief90] })[];
  correlation: number | undefined;
  line: Line | undefined;
}

/** Each platform's estimate at its own station of each pair, their correlation, and y as a line in x. */
export function compareMeasures(x: Measure, y: Measure, leastCorrelation: number): MeasureComparison {
  const pairs = pairStations(x, y, leastCorrelation).flatMap((pair) => {
    const [ofX, ofY] = [x.at(pair.x), y.at(pair.y)];
    return ofX && ofY ? [{ ...pair, beliefs: [ofX, ofY] as [Belief90, Belief90] }] : [];
  });
  const places = pairs.map((pair) => pair.y).filter((place) => x.at(place));
  if (places.length < FEWEST_PAIRS) return { pairs, correlation: undefined, line: undefined };
  const evidence = places.map((place) => y.evidence(place));
  return {
    pairs,
    correlation: pearson(pairs.map(({ beliefs }) => beliefs.map(({ mean }) => mean))),
    line: fitLine({
      expected: x.joint(places),
      values: evidence.map(({ value }) => value),
      variances: evidence.map(({ variance }) => variance),
      correlation: places.flatMap((a) => places.map((b) => y.correlation(a, b))),
    }),
  };
}

function pearson(points: readonly number[][]): number | undefined {
  const [dx, dy] = [0, 1].map((axis) => {
    const mean = points.reduce((sum, point) => sum + point[axis], 0) / points.length;
    return points.map((point) => point[axis] - mean);
  });
  const r = dx.reduce((sum, value, k) => sum + value * dy[k], 0) / (Math.hypot(...dx) * Math.hypot(...dy));
  return Number.isFinite(r) ? r : undefined;
}
