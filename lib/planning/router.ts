import { cross, distance, inner, moved, type Point, signedArea, vectorTo } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { entryOf } from '#lib/core/maps';
import { CornerMesh } from './corner-mesh.js';

/** Even with no margin, a route rounds a corner this far off, so that rounding cannot put it inside. */
const LEAST_OFFSET = 0.1;
export const LEG_SHARE_OF_MARGIN = 0.8;

/** Up to this many corners, every pair is considered. Among more, that is done only along a rough route. */
const FEW_CORNERS = 120;
const REFINEMENTS = 8;

/** Shortest routes through safe water: A* over the corners that jut into it, each moved out by the margin. */
export class Router {
  private corners: Point[] | undefined;
  /** Each corner's distance from the nearest edge, up to the margin. */
  private readonly rooms = new Map<Point, number>();
  private mesh: CornerMesh | undefined;
  private readonly sightLines = new Map<number, boolean>();

  constructor(
    private readonly water: SafeWater,
    readonly margin: number,
    private readonly least = 0,
  ) {}

  /** Whether the leg is safe and keeps most of the margin, or of the room that its ends have. */
  isClear(a: Point, b: Point): boolean {
    const { water, margin, rooms } = this;
    const [roomA, roomB] = [rooms.get(a), rooms.get(b)];
    // A leg from a corner starts in safe water, and stays there if it keeps off every edge.
    const isFromCorner = (roomA ?? roomB) !== undefined && margin > 0;
    if (!isFromCorner && !water.holds(a, b)) return false;
    const needed =
      LEG_SHARE_OF_MARGIN *
      Math.min(roomA ?? water.clearance(a, a, margin), roomB ?? water.clearance(b, b, margin));
    return needed > 0 ? water.keepsOff(a, b, needed) : !isFromCorner || water.holds(a, b);
  }

  /** The points after `from`, ending in `to`, or undefined if no route exists. */
  route(from: Point, to: Point): Point[] | undefined {
    if (this.isClear(from, to)) return [to];
    const corners = (this.corners ??= this.findCorners());
    const places = (route: number[] | undefined): Point[] | undefined =>
      route && [...route.map((k) => corners[k]), to];
    if (corners.length <= FEW_CORNERS) return places(this.shortest(corners, [...corners.keys()], from, to));

    const mesh = (this.mesh ??= new CornerMesh(corners));
    const rough = mesh.route(from, to, (a, b) => this.isClear(a, b));
    if (!rough) return undefined;
    let route = this.pulledTaut(corners, from, rough, to);
    for (let round = 0; round < REFINEMENTS; round++) {
      const nearby = new Set(route.flatMap((k) => [k, ...mesh.neighbours[k]]));
      const better = nearby.size > 2 * FEW_CORNERS ? route : this.shortest(corners, [...nearby], from, to);
      if (!better || better.join() === route.join()) break;
      route = better;
    }
    return places(route);
  }

  /** The shortest route that turns only at the corners `among`. */
  private shortest(corners: readonly Point[], among: number[], from: Point, to: Point): number[] | undefined {
    const points = among.map((k) => corners[k]);
    const cost = points.map((point) => (this.isClear(from, point) ? distance(from, point) : Infinity));
    const remaining = points.map((point) => distance(point, to));
    const previous = points.map(() => -1);
    const open = new Set(points.keys());
    while (open.size > 0) {
      const at = [...open].reduce((a, b) => (cost[b] + remaining[b] < cost[a] + remaining[a] ? b : a));
      if (cost[at] === Infinity) break;
      open.delete(at);
      if (this.isClear(points[at], to)) {
        const route = [];
        for (let k = at; k >= 0; k = previous[k]) route.unshift(among[k]);
        return route;
      }
      for (const next of open) {
        const through = cost[at] + distance(points[at], points[next]);
        if (through < cost[next] && this.sees(corners, among[at], among[next]))
          [cost[next], previous[next]] = [through, at];
      }
    }
    return undefined;
  }

  /** Without each corner that the one before it can see past. */
  private pulledTaut(corners: readonly Point[], from: Point, route: readonly number[], to: Point): number[] {
    const kept: number[] = [];
    for (const next of [...route, undefined]) {
      const target = next === undefined ? to : corners[next];
      while (kept.length > 0 && this.isClear(kept.length > 1 ? corners[kept[kept.length - 2]] : from, target))
        kept.pop();
      if (next !== undefined) kept.push(next);
    }
    return kept;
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
          if (!corner || (last && distance(last, corner) < this.margin / 4)) continue;
          corners.push(corner);
          this.rooms.set(corner, this.water.clearance(corner, corner, this.margin));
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
