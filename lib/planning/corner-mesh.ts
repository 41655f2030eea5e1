import Delaunator from 'delaunator';
import Flatbush from 'flatbush';
import { distance, type Point } from '#lib/core/geo/point';
import { firstWhere } from '#lib/core/numerics/bisect';

/** Corners that are tried from each end of a route, and from each corner at which a search has got stuck. */
const NEAREST = 12;

interface Hop {
  from: number;
  to: number;
  cost: number;
  /** With the straight line that is left. */
  estimate: number;
}

/** Joins each of many corners to a few around it, so that a search looks along few legs, and short ones. */
export class CornerMesh {
  /** Those of a Delaunay triangulation, and the next along the coast. Land may lie between. */
  readonly neighbours: number[][];
  private readonly index: Flatbush;

  constructor(private readonly corners: readonly Point[]) {
    const joined = corners.map(() => new Set<number>());
    const join = (a: number, b: number): void => void (joined[a].add(b), joined[b].add(a));
    const { triangles } = new Delaunator(
      Float64Array.from(corners.flatMap(({ east, north }) => [east, north])),
    );
    triangles.forEach((corner, k) => join(corner, triangles[k % 3 === 2 ? k - 2 : k + 1]));
    for (let k = 1; k < corners.length; k++) join(k - 1, k);
    this.neighbours = joined.map((others) => [...others]);
    this.index = new Flatbush(corners.length);
    for (const { east, north } of corners) this.index.add(east, north);
    this.index.finish();
  }

  /** The corners of a route, by A*. A leg is checked only once it is the most promising. */
  route(start: Point, end: Point, isClear: (a: Point, b: Point) => boolean): number[] | undefined {
    const { corners, index, neighbours } = this;
    const points = [...corners, start, end];
    const [first, last] = [corners.length, corners.length + 1];
    const reached = new Map<number, Hop>([[first, { from: first, to: first, cost: 0, estimate: 0 }]]);
    // The most promising comes last.
    const hops: Hop[] = [];
    const offer = ({ to: from, cost: before }: Hop, targets: readonly number[]): void => {
      for (const to of targets.filter((target) => !reached.has(target))) {
        const cost = before + distance(points[from], points[to]);
        const estimate = cost + distance(points[to], end);
        const place = firstWhere(hops, (hop) => hop.estimate < estimate);
        hops.splice(place, 0, { from, to, cost, estimate });
      }
    };
    const unreachedNear = ({ east, north }: Point, count: number): number[] =>
      index.neighbors(east, north, count, Infinity, (k) => !reached.has(k));
    const byTheEnd = new Set(unreachedNear(end, NEAREST));
    const stuck = [...reached.values()];
    offer(stuck[0], unreachedNear(start, NEAREST));

    while (hops.length + stuck.length > 0) {
      const hop = hops.pop();
      if (!hop) {
        // The mesh may lack the one leg that leads on, as along a straight channel.
        for (const at of stuck.splice(0))
          offer(at, [last, ...unreachedNear(points[at.to], at.to === first ? Infinity : NEAREST)]);
      } else if (!reached.has(hop.to) && isClear(points[hop.from], points[hop.to])) {
        if (hop.to === last) return trace(reached, hop);
        reached.set(hop.to, hop);
        stuck.push(hop);
        offer(hop, byTheEnd.has(hop.to) ? [last, ...neighbours[hop.to]] : neighbours[hop.to]);
      }
    }
    return undefined;
  }
}

function trace(reached: ReadonlyMap<number, Hop>, final: Hop): number[] {
  const route: number[] = [];
  for (let hop = reached.get(final.from); hop && hop.from !== hop.to; hop = reached.get(hop.from))
    route.push(hop.to);
  return route.reverse();
}
