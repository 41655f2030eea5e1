import Delaunator from 'delaunator';
import Flatbush from 'flatbush';
import { cross, distance, type Point, vectorTo } from '#lib/core/geo/point';
import { lerp } from '#lib/core/numerics/scalar';

/** The values at one place, by increasing depth. Empty where there are none. */
export interface Profile {
  depths: number[];
  values: number[];
}

/** Indices of places, each with its share of a value. */
export type Weights = [place: number, weight: number][];

/** Linear across a Delaunay triangulation of some places. One triangulation serves every time step. */
export class ProfileInterpolator {
  private readonly index: Flatbush;
  private readonly triangles: number[][] = [];
  private readonly triangleBoxes: Flatbush | undefined;

  /** `longestEdge` keeps a grid's triangles from reaching across land. */
  constructor(
    private readonly places: readonly Point[],
    longestEdge = Infinity,
  ) {
    this.index = new Flatbush(places.length);
    for (const { east, north } of places) this.index.add(east, north);
    this.index.finish();

    const { triangles } = new Delaunator(places.flatMap(({ east, north }) => [east, north]));
    for (let k = 0; k < triangles.length; k += 3) {
      const triangle = [triangles[k], triangles[k + 1], triangles[k + 2]];
      if (
        isSound(
          triangle.map((corner) => places[corner]),
          longestEdge,
        )
      )
        this.triangles.push(triangle);
    }
    if (this.triangles.length === 0) return;
    this.triangleBoxes = new Flatbush(this.triangles.length);
    for (const triangle of this.triangles) {
      const [easts, norths] = [triangle.map((k) => places[k].east), triangle.map((k) => places[k].north)];
      this.triangleBoxes.add(
        Math.min(...easts),
        Math.min(...norths),
        Math.max(...easts),
        Math.max(...norths),
      );
    }
    this.triangleBoxes.finish();
  }

  /** Beyond the data, all of it goes to the nearest place. */
  weightsAt(point: Point): Weights {
    return this.surrounding(point) ?? [[this.nearest(point), 1]];
  }

  /** Zero among the places; outside them, the distance to the nearest. */
  gapAt(point: Point): number {
    return this.surrounding(point) ? 0 : distance(point, this.places[this.nearest(point)]);
  }

  /** The nearest place that passes `accepts`, or -1. */
  nearest({ east, north }: Point, accepts?: (place: number) => boolean): number {
    return this.index.neighbors(east, north, 1, Infinity, accepts).at(0) ?? -1;
  }

  private surrounding(point: Point): Weights | undefined {
    for (const index of this.triangleBoxes?.search(point.east, point.north, point.east, point.north) ?? []) {
      const triangle = this.triangles[index];
      const [a, b, c] = triangle.map((corner) => vectorTo(point, this.places[corner]));
      const areas = [cross(b, c), cross(c, a), cross(a, b)];
      const weights = areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
      if (weights.every((weight) => weight >= -1e-9))
        return triangle.map((corner, k) => [corner, weights[k]]);
    }
    return undefined;
  }
}

/** A grid's almost straight rim is closed by flat triangles, which would join places that lie far apart. */
function isSound([a, b, c]: readonly Point[], longestEdge: number): boolean {
  const [short, middle, long] = [distance(a, b), distance(b, c), distance(c, a)].sort((x, y) => x - y);
  const cosineOfWidestAngle = (short ** 2 + middle ** 2 - long ** 2) / (2 * short * middle);
  return cosineOfWidestAngle >= -0.99 && long <= longestEdge;
}

/** Linear in depth within each profile, and constant beyond its ends. NaN if all the weighted profiles are empty. */
export function interpolate(profiles: readonly Profile[], weights: Weights, depth: number): number {
  let [sum, total] = [0, 0];
  for (const [place, weight] of weights) {
    const { depths, values } = profiles[place];
    if (depths.length === 0) continue;
    const next = depths.findIndex((level) => level >= depth);
    const share = (depth - depths[next - 1]) / (depths[next] - depths[next - 1]);
    sum +=
      weight *
      (next > 0 ? lerp(values[next - 1], values[next], share) : values[next === 0 ? 0 : values.length - 1]);
    total += weight;
  }
  return total > 1e-6 ? sum / total : NaN;
}
