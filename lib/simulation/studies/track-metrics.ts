// Metrics of where a vehicle went, rather than of the map that it made (Olaisen, papers A and B).
import type { Field } from '#lib/field/field';
import { correlation } from '#lib/field/kernel';
import { atTime, type Moment, type Surface } from '#lib/field/place';
import type { Lattice } from '#lib/core/geo/lattice';
import { distance, extentAlong, moved, type Position } from '#lib/core/geo/point';
import type { Metrics } from './metrics.js';

/** The area is cut into this many regions each way, of which the steepest fifth count. */
const REGIONS_ACROSS = 20;
const STEEP_SHARE = 0.2;
const HOT_SHARE = 0.1;

function topShare(values: Iterable<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(sorted.length - 1, Math.floor((1 - share) * sorted.length))];
}

function averageBy(keys: readonly string[], values: ArrayLike<number>): Map<string, number> {
  const sums = new Map<string, [number, number]>();
  keys.forEach((key, k) =>
    sums.set(key, [(sums.get(key)?.[0] ?? 0) + values[k], (sums.get(key)?.[1] ?? 0) + 1]),
  );
  return new Map([...sums].map(([key, [sum, count]]) => [key, sum / count]));
}

/** The steep regions and the hotspots of one truth, as it is at one time. */
export class Features {
  readonly hotLevel: number;
  readonly steep: Set<string>;
  /** Neighbouring hot boxes. A box is as large as the distance at which correlation is a half. */
  readonly clusters: Set<string>[] = [];
  private readonly corner: Position;
  private readonly region: Position;
  private readonly box: Position;

  constructor(
    { covariance }: Field,
    readonly lattice: Lattice,
    readonly truth: Surface,
    atNodes: Float64Array,
    time: number,
  ) {
    const { columns, nodes, shape } = lattice;
    const [[west, east], [south, north]] = [
      extentAlong(columns, { east: 1, north: 0 }),
      extentAlong(columns, { east: 0, north: 1 }),
    ];
    this.corner = { east: west, north: south, depth: shape.depths[0] };
    this.region = {
      east: (east - west + 1e-3) / REGIONS_ACROSS,
      north: (north - south + 1e-3) / REGIONS_ACROSS,
      depth: Infinity,
    };
    let half = 0;
    while (correlation(covariance.kernel, half) > 0.5) half += 0.01;
    this.box = {
      east: half / covariance.lateralDecay,
      north: half / covariance.lateralDecay,
      depth: half / covariance.depthDecay,
    };

    const valueAt = (place: Position): number => {
      const { node } = lattice.cellAt(place);
      return node === undefined ? truth(atTime(place, time)) : atNodes[node];
    };
    const slopes = nodes.slice(0, columns.length).map((node, k) => {
      const rises = lattice.steps.map(
        (step) =>
          Math.abs(valueAt({ ...moved(node, step, 1), depth: node.depth }) - atNodes[k]) /
          Math.hypot(step.east, step.north),
      );
      return Math.max(...rises);
    });
    const steepness = averageBy(
      nodes.slice(0, columns.length).map((node) => this.regionOf(node)),
      slopes,
    );
    const least = topShare(steepness.values(), STEEP_SHARE);
    this.steep = new Set([...steepness].flatMap(([key, slope]) => (slope >= least ? [key] : [])));

    this.hotLevel = topShare(atNodes, HOT_SHARE);
    const levels = averageBy(
      nodes.map((node) => this.boxOf(node)),
      atNodes,
    );
    const hottest = topShare(levels.values(), HOT_SHARE);
    this.cluster(new Set([...levels].flatMap(([key, level]) => (level >= hottest ? [key] : []))));
  }

  regionOf(place: Position): string {
    return this.keyOf(place, this.region);
  }

  boxOf(place: Position): string {
    return this.keyOf(place, this.box);
  }

  private keyOf(place: Position, size: Position): string {
    return (['east', 'north', 'depth'] as const)
      .map((axis) => Math.max(0, Math.floor((place[axis] - this.corner[axis]) / size[axis])))
      .join();
  }

  private cluster(hot: Set<string>): void {
    for (const seed of hot) {
      const cluster = new Set([seed]);
      for (const key of cluster) {
        hot.delete(key);
        const at = key.split(',').map(Number);
        for (const axis of [0, 1, 2]) {
          for (const next of [-1, 1].map((step) => at.with(axis, at[axis] + step).join()))
            if (hot.has(next)) cluster.add(next);
        }
      }
      this.clusters.push(cluster);
    }
  }
}

/** Follows vehicles over a truth. */
export class TrackMetrics {
  /** Each vehicle's positions, half a cell apart. */
  readonly tracks = new Map<string, (Moment & { value: number })[]>();
  private readonly regions = new Set<string>();
  private readonly boxes = new Set<string>();
  private largestGradient = 0;
  private readonly seconds = { all: 0, hot: 0 };

  constructor(private readonly features: Features) {}

  add(vehicle: string, at: Moment): void {
    const { features, seconds } = this;
    const track = this.tracks.get(vehicle) ?? [];
    const last = track.at(-1);
    if (last && distance(last, at) < features.lattice.shape.spacing / 2) return;
    const value = features.truth(at);
    this.tracks.set(vehicle, track);
    track.push({ ...at, value });
    this.regions.add(features.regionOf(at));
    this.boxes.add(features.boxOf(at));
    if (!last) return;
    this.largestGradient = Math.max(this.largestGradient, Math.abs(value - last.value) / distance(last, at));
    seconds.all += at.time - last.time;
    if (value > features.hotLevel) seconds.hot += at.time - last.time;
  }

  measure(): Pick<Metrics, 'largestGradient' | 'steepRegions' | 'hotspotTime' | 'clusterExploration'> {
    const { steep, clusters } = this.features;
    // Σ log(n) · visited/n over Σ log(n), by the paper's eq. 10. Lone boxes count only if there is nothing larger.
    const weights = clusters.map(({ size }) =>
      clusters.some((other) => other.size > 1) ? Math.log(size) : 1,
    );
    const explored = clusters.map(
      (cluster) => [...cluster].filter((key) => this.boxes.has(key)).length / cluster.size,
    );
    return {
      largestGradient: this.largestGradient,
      steepRegions: [...steep].filter((key) => this.regions.has(key)).length,
      hotspotTime: this.seconds.hot / (this.seconds.all || 1),
      clusterExploration:
        weights.reduce((sum, weight, k) => sum + weight * explored[k], 0) / weights.reduce((a, b) => a + b),
    };
  }
}
