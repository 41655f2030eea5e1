import Flatbush from 'flatbush';
import { cross, type Point, vectorTo } from './point.js';

export interface Edge {
  a: Point;
  b: Point;
  ring: number;
}

/** Finds the edges of closed rings that lie near a segment. */
export class EdgeIndex {
  readonly edges: Edge[];
  private readonly boxes: Flatbush;

  constructor(rings: readonly (readonly Point[])[]) {
    this.edges = rings.flatMap((points, ring) =>
      points.map((a, k) => ({ a, b: points[(k + 1) % points.length], ring })),
    );
    this.boxes = new Flatbush(this.edges.length);
    for (const { a, b } of this.edges) this.boxes.add(...box(a, b, 0));
    this.boxes.finish();
  }

  /** At least every edge within `reach` of the segment. */
  near(a: Point, b: Point, reach = 0): Edge[] {
    return this.boxes.search(...box(a, b, reach)).map((index) => this.edges[index]);
  }
}

function box(a: Point, b: Point, reach: number): [number, number, number, number] {
  return [
    Math.min(a.east, b.east) - reach,
    Math.min(a.north, b.north) - reach,
    Math.max(a.east, b.east) + reach,
    Math.max(a.north, b.north) + reach,
  ];
}

/** How far along a → b it meets the edge, as a fraction. `slack` lengthens both, or shortens them if negative. */
export function crossing(a: Point, b: Point, edge: Edge, slack = 1e-9): number | undefined {
  const [leg, side, gap] = [vectorTo(a, b), vectorTo(edge.a, edge.b), vectorTo(a, edge.a)];
  const alongLeg = cross(gap, side) / cross(leg, side);
  const alongSide = cross(gap, leg) / cross(leg, side);
  const within = (fraction: number): boolean => fraction >= -slack && fraction <= 1 + slack;
  return within(alongLeg) && within(alongSide) ? Math.min(1, Math.max(0, alongLeg)) : undefined;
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
