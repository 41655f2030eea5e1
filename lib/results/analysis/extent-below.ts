import Flatbush from 'flatbush';
import { extentAlong, type Position, towards } from '#lib/core/geo/point';
import { withScratch } from '#lib/core/numerics/arena';
import { cholesky } from '#lib/core/numerics/cholesky';
import { evenSample } from '#lib/core/numerics/even-sample';
import { seededRandom } from '#lib/core/numerics/random';
import { clamp } from '#lib/core/numerics/scalar';
import { excursionProbability } from '#lib/field/excursion';
import type { FieldModel } from '#lib/field/field-model';
import type { Chart } from '#lib/planning/chart';

/** The nodes that are drawn together, and how often. */
const [NODES, DRAWS] = [500, 400];
/** Along each side of the area, for its size. */
const SAMPLES = 240;
const JITTER = 1e-6;

/** Square metres of an area with one layer, and otherwise cubic metres between its top and bottom layers. */
export interface Extent {
  isVolume: boolean;
  whole: number;
  expected: number;
  /** 5% and 95%. */
  interval: [number, number];
  /** Before any reading. */
  prior: number;
}

/**
 * How much of the water is below a threshold. The expected share is Σ wᵢpᵢ over all nodes. Neighbours err together, so
 * the interval about it comes from joint draws of the field.
 */
export function extentBelow(model: FieldModel, chart: Chart, threshold: number): Extent {
  const { lattice } = chart;
  const { nodes, shape, columns } = lattice;
  const { depths } = shape;
  const areas = areasOf(chart);
  const thickness = depths.map((depth, k) =>
    depths.length === 1 ? 1 : ((depths.at(k + 1) ?? depth) - depths[Math.max(0, k - 1)]) / 2,
  );
  const sizeOf = (node: number): number =>
    areas[node % columns.length] * thickness[Math.floor(node / columns.length)];
  const total = (among: readonly number[], share: (node: number, k: number) => number): number =>
    among.reduce((sum, node, k) => sum + sizeOf(node) * share(node, k), 0);
  const all = [...nodes.keys()].filter((node) => sizeOf(node) > 0);
  const whole = total(all, () => 1);
  const [now, before] = [model.map(), model.priorMap()];
  const expected = total(all, (node) => excursionProbability(threshold, now.mean[node], now.variance[node]));

  const some = evenSample(all, NODES);
  const draws = drawsAt(
    model,
    some.map((node) => nodes[node]),
  )
    .map((values) => (whole * total(some, (_, k) => Number(values[k] < threshold))) / total(some, () => 1))
    .sort((a, b) => a - b);
  const centre = draws.reduce((a, b) => a + b) / DRAWS;
  const [low, high] = [0.05, 0.95].map((share) =>
    clamp(expected + draws[Math.floor(share * DRAWS)] - centre, 0, whole),
  );
  return {
    isVolume: depths.length > 1,
    whole,
    expected,
    interval: [low, high],
    prior: total(all, (node) => excursionProbability(threshold, before.mean[node], before.variance[node])),
  };
}

/** The safe water that is nearest to each column, since the cells at an edge reach beyond it. */
function areasOf({ water, lattice: { columns } }: Chart): Float64Array {
  const index = new Flatbush(columns.length);
  for (const { east, north } of columns) index.add(east, north);
  index.finish();
  const [[west, east], [south, north]] = [90, 0].map((bearing) =>
    extentAlong(water.boundary, towards(bearing)),
  );
  const [wide, high] = [(east - west) / SAMPLES, (north - south) / SAMPLES];
  const areas = new Float64Array(columns.length);
  for (let k = 0; k < SAMPLES ** 2; k++) {
    const point = {
      east: west + ((k % SAMPLES) + 0.5) * wide,
      north: south + (Math.floor(k / SAMPLES) + 0.5) * high,
    };
    if (!water.hazardAt(point)) areas[index.neighbors(point.east, point.north, 1)[0]] += wide * high;
  }
  return areas;
}

/** x = m + Lz, with LLᵀ the covariance. */
function drawsAt(model: FieldModel, places: readonly Position[]): Float64Array[] {
  const { mean, covariance } = model.joint(places, []);
  const size = places.length;
  const largest = places.reduce((most, _, k) => Math.max(most, covariance[k * size + k]), Number.MIN_VALUE);
  const lower = withScratch((scratch) => {
    const matrix = scratch.blank(size, size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        matrix.set(i, j, covariance[i * size + j] + (i === j ? JITTER * largest : 0));
    const factor = cholesky(matrix);
    return Array.from({ length: size }, (_, i) =>
      Float64Array.from({ length: i + 1 }, (__, j) => factor.get(i, j)),
    );
  });
  const random = seededRandom('extent');
  return Array.from({ length: DRAWS }, () => {
    const z = Float64Array.from(places, () => random.normal());
    return mean.map((own, i) => lower[i].reduce((sum, weight, j) => sum + weight * z[j], own));
  });
}
