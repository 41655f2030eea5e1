import { cross, distance, inner, moved, type Point, signedArea, vectorTo } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { entryOf } from '#lib/core/maps';

/** Even with no margin, a route rounds a corner this far off, so that rounding cannot put it inside. */
const LEAST_OFFSET = 0.1;
export const LEG_SHARE_OF_MARGIN = 0.8;

/** Shortest routes through safe water: A* over the corners that jut into it, each moved out by the margin. */
export class Router {
  private corners: Point[] | undefined;
  private readonly sightLines = new Map<number, boolean>();

  constructor(
    private readonly water: SafeWater,
    readonly margin: number,
    private readonly least = 0,
  ) {}

  /** Whether the leg is safe and keeps most of the margin, or of the room that its ends have. */
  isClear(a: Point, b: Point): boolean {
    const { water, margin } = this;
    if (!water.holds(a, b)) return false;
    const needed =
      LEG_SHARE_OF_MARGIN * Math.min(water.clearance(a, a, margin), water.clearance(b, b, margin));
    return water.clearance(a, b, needed) >= needed;
  }

  /** The points after `from`, ending in `to`, or undefined if no route exists. */
  route(from: Point, to: Point): Point[] | undefined {
    if (this.isClear(from, to)) return [to];
    const corners = (this.corners ??= this.findCorners());
    const cost = corners.map((corner) => (this.isClear(from, corner) ? distance(from, corner) : Infinity));
    const remaining = corners.map((corner) => distance(corner, to));
    const previous = corners.map(() => -1);
    const open = new Set(corners.keys());
    while (open.size > 0) {
      const at = [...open].reduce((a, b) => (cost[b] + remaining[b] < cost[a] + remaining[a] ? b : a));
      if (cost[at] === Infinity) break;
      open.delete(at);
      if (this.isClear(corners[at], to)) {
        const route = [to];
        for (let k = at; k >= 0; k = previous[k]) route.unshift(corners[k]);
        return route;
      }
      for (const next of open) {
        const through = cost[at] + distance(corners[at], corners[next]);
        if (through < cost[next] && this.sees(corners, at, next))
          [cost[next], previous[next]] = [through, at];
      }
    }
    return undefined;
  }

  private sees(corners: readonly Point[], a: number, b: number): boolean {
    const key = Math.min(a, b) * corners.length + Math.max(a, b);
    return entryOf(this.sightLines, key, () => this.isClear(corners[a], corners[b]));
  }

  private findCorners(): Point[] {
    const { boundary, keepOuts } = this.water;
    const corners: Point[] = [];
    for (const ring of [boundary, ...keepOuts]) {
      // Walk with the water on the left, so that a right turn juts into it.
      const points = signedArea(ring) > 0 === (ring === boundary) ? ring : ring.toReversed();
      points.forEach((vertex, k) => {
        const before = points[(k + points.length - 1) % points.length];
        for (const offset of offsetsAround(before, vertex, points[(k + 1) % points.length])) {
          const corner = this.placeCorner(vertex, offset);
          const last = corners.at(-1);
          if (corner && !(last && distance(last, corner) < this.margin / 4)) corners.push(corner);
        }
      });
    }
    return corners;
  }

  /** In a narrow passage the corner comes closer in. */
  private placeCorner(vertex: Point, offset: Point): Point | undefined {
    for (
      let room = Math.max(this.margin, LEAST_OFFSET);
      room >= Math.max(this.least, LEAST_OFFSET);
      room /= 2
    ) {
      const corner = moved(vertex, offset, room);
      if (this.water.hasRoomAt(corner, 0.7 * room)) return corner;
    }
    return undefined;
  }
}

/** Where to round a right turn at unit distance from both edges: one mitre, or two points at a sharp turn. */
function offsetsAround(before: Point, vertex: Point, after: Point): Point[] {
  const unit = (a: Point, b: Point): Point =>
    moved({ east: 0, north: 0 }, vectorTo(a, b), 1 / distance(a, b));
  const left = ({ east, north }: Point): Point => ({ east: -north, north: east });
  const [into, out] = [unit(before, vertex), unit(vertex, after)];
  if (cross(into, out) >= 0) return [];
  if (inner(into, out) < -0.1) return [moved(left(into), into, 1), moved(left(out), out, -1)];
  return [moved(left(into), into, -cross(into, out) / (1 + inner(into, out)))];
}
