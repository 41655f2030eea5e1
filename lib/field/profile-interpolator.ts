import Delaunator from 'delaunator';
import Flatbush from 'flatbush';
import { cross, distance, type Point, type Position, vectorTo } from '#lib/geo/point';
import { lerp } from '#lib/numerics/scalar';

/** The values at one place, by increasing depth. */
export interface Profile extends Point {
  levels: { depth: number; value: number }[];
}

type Triangle = [Profile, Profile, Profile];

/** Linear in depth within each profile, and linear across a Delaunay triangulation of them. */
export class ProfileInterpolator {
  private readonly places: Flatbush;
  private readonly triangles: Triangle[] = [];
  private readonly triangleBoxes: Flatbush | undefined;

  constructor(private readonly profiles: readonly Profile[]) {
    this.places = new Flatbush(profiles.length);
    for (const { east, north } of profiles) this.places.add(east, north);
    this.places.finish();

    const { triangles } = new Delaunator(profiles.flatMap(({ east, north }) => [east, north]));
    for (let k = 0; k < triangles.length; k += 3) {
      const triangle: Triangle = [
        profiles[triangles[k]],
        profiles[triangles[k + 1]],
        profiles[triangles[k + 2]],
      ];
      if (!isSliver(triangle)) this.triangles.push(triangle);
    }
    if (this.triangles.length === 0) return;
    this.triangleBoxes = new Flatbush(this.triangles.length);
    for (const triangle of this.triangles) {
      const [easts, norths] = [triangle.map((p) => p.east), triangle.map((p) => p.north)];
      this.triangleBoxes.add(
        Math.min(...easts),
        Math.min(...norths),
        Math.max(...easts),
        Math.max(...norths),
      );
    }
    this.triangleBoxes.finish();
  }

  /** Beyond the data, the nearest profile's value. */
  valueAt(position: Position): number {
    const weighted = this.surrounding(position) ?? [[this.nearest(position), 1]];
    return weighted.reduce(
      (sum, [profile, weight]) => sum + weight * valueAtDepth(profile, position.depth),
      0,
    );
  }

  /** Zero among the profiles; outside them, the distance to the nearest. */
  gapAt(point: Point): number {
    return this.surrounding(point) ? 0 : distance(point, this.nearest(point));
  }

  private nearest({ east, north }: Point): Profile {
    return this.profiles[this.places.neighbors(east, north, 1)[0]];
  }

  private surrounding(point: Point): [Profile, number][] | undefined {
    for (const index of this.triangleBoxes?.search(point.east, point.north, point.east, point.north) ?? []) {
      const triangle = this.triangles[index];
      const [a, b, c] = triangle.map((corner) => vectorTo(point, corner));
      const areas = [cross(b, c), cross(c, a), cross(a, b)];
      const weights = areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
      if (weights.every((weight) => weight >= -1e-9))
        return triangle.map((corner, k) => [corner, weights[k]]);
    }
    return undefined;
  }
}

/** A grid's almost straight rim is closed by flat triangles, which would join profiles that lie far apart. */
function isSliver([a, b, c]: Triangle): boolean {
  const [short, middle, long] = [distance(a, b), distance(b, c), distance(c, a)].sort((x, y) => x - y);
  const cosineOfWidestAngle = (short ** 2 + middle ** 2 - long ** 2) / (2 * short * middle);
  return cosineOfWidestAngle < -0.99;
}

function valueAtDepth({ levels }: Profile, depth: number): number {
  const next = levels.findIndex((level) => level.depth >= depth);
  if (next <= 0) return levels[next === 0 ? 0 : levels.length - 1].value;
  const [above, below] = [levels[next - 1], levels[next]];
  return lerp(above.value, below.value, (depth - above.depth) / (below.depth - above.depth));
}
