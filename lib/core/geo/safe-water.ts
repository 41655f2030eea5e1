import { crossing, type Edge, EdgeIndex } from './edge-index.js';
import { distance, distanceToSegment, type Point, pointBetween } from './point.js';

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
  readonly boundary: readonly Point[];
  readonly keepOuts: readonly (readonly Point[])[];
  private readonly index: EdgeIndex;

  constructor(boundary: readonly Point[], keepOuts: readonly (readonly Point[])[] = []) {
    this.boundary = onceRound(boundary);
    this.keepOuts = keepOuts.map(onceRound);
    this.index = new EdgeIndex([this.boundary, ...this.keepOuts]);
  }

  /** Why the point is unsafe, or undefined if it is safe. */
  hazardAt(point: Point): string | undefined {
    const holding = this.index.ringsAround(point);
    if (holding.length === 1 && holding[0] === 0) return undefined;
    const onEdgeOf = (ring: number): boolean =>
      this.index
        .near(point, point, ON_EDGE)
        .some((edge) => edge.ring === ring && distanceToSegment(point, edge.a, edge.b) <= ON_EDGE);
    if (!holding.includes(0) && !onEdgeOf(0)) return 'outside the area';
    const keepOut = holding.find((ring) => ring > 0 && !onEdgeOf(ring));
    return keepOut === undefined ? undefined : `inside keep-out ${keepOut}`;
  }

  /** Cuts the leg at every edge. Judging each piece by its middle stays right where a leg touches a corner. */
  stretches(a: Point, b: Point): Stretch[] {
    const cuts = this.cuts(a, b);
    return cuts.slice(1).map((to, k) => {
      const from = cuts[k];
      return { from, to, hazard: this.hazardAt(pointBetween(a, b, (from + to) / 2)) };
    });
  }

  /** Whether every stretch is safe. */
  holds(a: Point, b: Point): boolean {
    const cuts = this.cuts(a, b);
    return cuts.every((to, k) => k === 0 || !this.hazardAt(pointBetween(a, b, (cuts[k - 1] + to) / 2)));
  }

  /** The least distance between the leg and any edge, up to `limit`. */
  clearance(a: Point, b: Point, limit: number): number {
    let least = limit;
    for (const edge of this.index.near(a, b, limit)) least = Math.min(least, gapBetween(a, b, edge));
    return least;
  }

  /** Whether the leg is at least `margin` from every edge. */
  keepsOff(a: Point, b: Point, margin: number): boolean {
    return this.index.near(a, b, margin).every((edge) => gapBetween(a, b, edge) >= margin);
  }

  /** Whether the point is safe and at least `margin` from every edge. */
  hasRoomAt(point: Point, margin: number): boolean {
    return this.keepsOff(point, point, margin) && !this.hazardAt(point);
  }

  /** The leg's ends, and where it meets an edge, as fractions in order. */
  private cuts(a: Point, b: Point): number[] {
    const cuts = [0, 1];
    for (const edge of this.index.near(a, b)) {
      const at = crossing(a, b, edge);
      if (at !== undefined && !cuts.includes(at)) cuts.push(at);
    }
    return cuts.length > 2 ? cuts.sort((x, y) => x - y) : cuts;
  }
}

function gapBetween(a: Point, b: Point, edge: Edge): number {
  if (a === b) return distanceToSegment(a, edge.a, edge.b);
  if (crossing(a, b, edge) !== undefined) return 0;
  return Math.min(
    distanceToSegment(a, edge.a, edge.b),
    distanceToSegment(b, edge.a, edge.b),
    distanceToSegment(edge.a, a, b),
    distanceToSegment(edge.b, a, b),
  );
}

/** A ring that is listed several times over, as by pasting, is listed once. */
function onceRound(ring: readonly Point[]): readonly Point[] {
  const lap = ring.findIndex((point, k) => k > 2 && distance(point, ring[0]) < ON_EDGE);
  const repeats = lap > 0 && ring.every((point, k) => distance(point, ring[k % lap]) < ON_EDGE);
  return repeats ? ring.slice(0, lap) : ring;
}
