import Flatbush from 'flatbush';
import { cross, type Point, vectorTo } from './point.js';

export interface Edge {
  a: Point;
  b: Point;
  ring: number;
}

/** Metres, more than `crossing` lengthens any edge by. */
const SLACK = 0.01;

/** Finds the edges of closed rings that lie near a segment. */
export class EdgeIndex {
  readonly edges: Edge[];
  /** East and north of each edge's two ends. */
  private readonly ends: Float64Array;
  private readonly boxes: Flatbush;

  constructor(rings: readonly (readonly Point[])[]) {
    this.edges = rings.flatMap((points, ring) =>
      points.map((a, k) => ({ a, b: points[(k + 1) % points.length], ring })),
    );
    this.boxes = new Flatbush(this.edges.length);
    this.ends = new Float64Array(4 * this.edges.length);
    this.edges.forEach(({ a, b }, k) => {
      this.ends.set([a.east, a.north, b.east, b.north], 4 * k);
      const [west, south] = [Math.min(a.east, b.east), Math.min(a.north, b.north)];
      this.boxes.add(west, south, Math.max(a.east, b.east), Math.max(a.north, b.north));
    });
    this.boxes.finish();
  }

  /** At least every edge within `reach` of the segment. */
  near(a: Point, b: Point, reach = 0): Edge[] {
    const [x, y, dx, dy] = [a.east, a.north, b.east - a.east, b.north - a.north];
    // A long leg's box holds many edges that lie wholly to one side of it.
    const limit = (reach + SLACK) * Math.sqrt(dx * dx + dy * dy);
    const found: Edge[] = [];
    const { ends, edges } = this;
    const [west, east] = [Math.min(x, b.east) - reach, Math.max(x, b.east) + reach];
    for (const k of this.boxes.search(
      west,
      Math.min(y, b.north) - reach,
      east,
      Math.max(y, b.north) + reach,
    )) {
      const first = dx * (ends[4 * k + 1] - y) - dy * (ends[4 * k] - x);
      const second = dx * (ends[4 * k + 3] - y) - dy * (ends[4 * k + 2] - x);
      if (!(first > limit && second > limit) && !(first < -limit && second < -limit)) found.push(edges[k]);
    }
    return found;
  }

  /** The rings that wind round a point, by a ray to the east. One that goes round twice still holds it. */
  ringsAround({ east, north }: Point): number[] {
    const { ends, edges } = this;
    const [rings, turns]: number[][] = [[], []];
    for (const k of this.boxes.search(east, north, Infinity, north)) {
      const [x0, y0, x1, y1] = [ends[4 * k], ends[4 * k + 1], ends[4 * k + 2], ends[4 * k + 3]];
      if (y0 > north === y1 > north || !(x0 + ((x1 - x0) * (north - y0)) / (y1 - y0) > east)) continue;
      let at = rings.indexOf(edges[k].ring);
      if (at < 0) turns[(at = rings.push(edges[k].ring) - 1)] = 0;
      turns[at] += y1 > y0 ? 1 : -1;
    }
    return turns.includes(0) ? rings.filter((_, k) => turns[k] !== 0) : rings;
  }
}

/** How far along a → b it meets the edge, as a fraction. `slack` lengthens both, or shortens them if negative. */
export function crossing(a: Point, b: Point, edge: Edge, slack = 1e-9): number | undefined {
  const leg = vectorTo(a, b);
  const side = vectorTo(edge.a, edge.b);
  const gap = vectorTo(a, edge.a);
  const alongLeg = cross(gap, side) / cross(leg, side);
  const alongSide = cross(gap, leg) / cross(leg, side);
  const meets = alongLeg >= -slack && alongLeg <= 1 + slack && alongSide >= -slack && alongSide <= 1 + slack;
  return meets ? Math.min(1, Math.max(0, alongLeg)) : undefined;
}

/** Two points whose following edges cross, if the ring crosses itself. */
export function selfCrossing(ring: readonly Point[]): [Point, Point] | undefined {
  const index = new EdgeIndex([ring]);
  for (const { a, b } of index.edges) {
    const other = index
      .near(a, b)
      .find((edge) => ![edge.a, edge.b].some((end) => end === a || end === b) && crossing(a, b, edge, -1e-6));
    if (other) return [a, other.a];
  }
  return undefined;
}
