import { crossing, EdgeIndex } from './edge-index.js';
import { distanceToSegment, type Point, pointBetween } from './point.js';

/** A point this close to an edge is on it, and an edge is safe. Absorbs rounding through degrees. */
const ON_EDGE = 0.01;

/** A part of a leg, between two fractions of its length, that is safe or not throughout. */
export interface Stretch {
  from: number;
  to: number;
  hazard: string | undefined;
}

/** The water inside the boundary and outside every keep-out. */
export class SafeWater {
  private readonly index: EdgeIndex;

  constructor(
    readonly boundary: readonly Point[],
    readonly keepOuts: readonly (readonly Point[])[] = [],
  ) {
    this.index = new EdgeIndex([boundary, ...keepOuts]);
  }

  /** Why the point is unsafe, or undefined if it is safe. */
  hazardAt(point: Point): string | undefined {
    // A ray to the east crosses an odd number of edges of each ring that holds the point.
    const holding = new Set<number>();
    for (const { a, b, ring } of this.index.near(point, { ...point, east: Infinity })) {
      if (a.north > point.north === b.north > point.north) continue;
      const east = a.east + ((b.east - a.east) * (point.north - a.north)) / (b.north - a.north);
      if (east > point.east && !holding.delete(ring)) holding.add(ring);
    }
    const onEdgeOf = (ring: number): boolean =>
      this.index
        .near(point, point, ON_EDGE)
        .some((edge) => edge.ring === ring && distanceToSegment(point, edge.a, edge.b) <= ON_EDGE);
    if (!holding.delete(0) && !onEdgeOf(0)) return 'outside the area';
    const keepOut = [...holding].find((ring) => !onEdgeOf(ring));
    return keepOut === undefined ? undefined : `inside keep-out ${keepOut}`;
  }

  /** Cuts the leg at every edge. Judging each piece by its middle stays right where a leg touches a corner. */
  stretches(a: Point, b: Point): Stretch[] {
    const crossings = this.index.near(a, b).flatMap((edge) => crossing(a, b, edge) ?? []);
    const cuts = [...new Set([0, 1, ...crossings])].sort((x, y) => x - y);
    return cuts.slice(1).map((to, k) => {
      const from = cuts[k];
      return { from, to, hazard: this.hazardAt(pointBetween(a, b, (from + to) / 2)) };
    });
  }

  /** The least distance between the leg and any edge, up to `limit`. */
  clearance(a: Point, b: Point, limit: number): number {
    let least = limit;
    for (const edge of this.index.near(a, b, limit)) {
      if (crossing(a, b, edge) !== undefined) return 0;
      least = Math.min(
        least,
        distanceToSegment(a, edge.a, edge.b),
        distanceToSegment(b, edge.a, edge.b),
        distanceToSegment(edge.a, a, b),
        distanceToSegment(edge.b, a, b),
      );
    }
    return least;
  }

  /** Whether the point is safe and at least `margin` from every edge. */
  hasRoomAt(point: Point, margin: number): boolean {
    return !this.hazardAt(point) && this.clearance(point, point, margin) >= margin;
  }
}
