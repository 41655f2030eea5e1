import { crossing } from './edge-index.js';
import { cross, moved, type Point, signedArea, vectorTo } from './point.js';
import { SafeWater } from './safe-water.js';

/** A corner of a ring that has the water on its left. */
interface Corner {
  at: Point;
  before: Corner;
  after: Corner;
  ring: { size: number };
  cut: Cut | undefined;
}

/** A way to lose one corner, by giving up a triangle of water. */
interface Cut {
  triangle: [Point, Point, Point];
  area: number;
  /** Where the next corner moves to. */
  apex?: Point;
}

/**
 * Water with at most `most` corners that lies wholly within the given water, or undefined if there is none to be had.
 * Each step gives up the least area: a bay's corner is cut off, or two corners of a headland become one, further out.
 */
export function shrinkWater(water: SafeWater, most: number): SafeWater | undefined {
  const rings = [water.boundary, ...water.keepOuts];
  if (rings.flat().length <= most) return water;
  const drawn = new SafeWater(water.boundary);
  const matters = (ring: readonly Point[]): boolean =>
    ring.some((at, k) => drawn.stretches(at, ring[(k + 1) % ring.length]).some(({ hazard }) => !hazard));
  const kept = rings.filter((ring, k) => k === 0 || matters(ring));
  if (3 * kept.length > most) return undefined;
  const corners = kept.flatMap((ring, k) =>
    link(signedArea(ring) > 0 === (k === 0) ? ring : ring.toReversed()),
  );

  // A cut that is blocked may come free once other corners have gone.
  for (let before = Infinity; corners.length > most;) {
    if (corners.length === before) return undefined;
    before = corners.length;
    for (const corner of corners) corner.cut = cutAt(corner);
    while (corners.length > most && cutCheapest(corners));
  }
  const [boundary, ...keepOuts] = [...new Set(corners.map(({ ring }) => ring))].map((own) =>
    corners.filter(({ ring }) => ring === own).map(({ at }) => at),
  );
  return new SafeWater(boundary, keepOuts);
}

function link(points: readonly Point[]): Corner[] {
  const ring = { size: points.length };
  const corners = points.map((at) => ({ at, ring }) as Corner);
  corners.forEach((corner, k) => {
    corner.after = corners[(k + 1) % corners.length];
    corner.after.before = corner;
  });
  return corners;
}

function cutAt({ before, at, after }: Corner): Cut | undefined {
  const [into, along, onward] = [
    vectorTo(before.at, at),
    vectorTo(at, after.at),
    vectorTo(after.at, after.after.at),
  ];
  const turn = cross(into, along);
  if (turn >= -1e-9) return { triangle: [before.at, at, after.at], area: turn / 2 };
  // The sides before and after are drawn on until they meet.
  if (cross(along, onward) >= 0 || cross(into, onward) > -1e-9) return undefined;
  const apex = moved(at, into, cross(along, onward) / cross(into, onward));
  return { triangle: [after.at, apex, at], area: cross(along, vectorTo(at, apex)) / 2, apex };
}

/** Returns whether there was one to try. */
function cutCheapest(corners: Corner[]): boolean {
  let [place, least] = [-1, Infinity];
  for (let k = 0; k < corners.length; k++) {
    const { cut, ring } = corners[k];
    if (cut && cut.area < least && ring.size > 3) [place, least] = [k, cut.area];
  }
  if (place < 0) return false;
  const corner = corners[place];
  const { before, after, ring, cut } = corner;
  corner.cut = undefined;
  if (!cut || isBlocked(corner, cut)) return true;
  corners.splice(place, 1);
  ring.size--;
  [before.after, after.before, after.at] = [after, before, cut.apex ?? after.at];
  for (const near of [before.before, before, after, after.after]) near.cut = cutAt(near);
  return true;
}

/** Whether its ring would come to cross itself. Rings may overlap each other. */
function isBlocked(corner: Corner, { triangle, area, apex }: Cut): boolean {
  if (area < 1e-9) return false;
  const [a, b, c] = triangle;
  const sides = [
    { a, b },
    { a: b, b: c },
    { a: c, b: a },
  ].map((side) => ({ ...side, ring: 0 }));
  const [south, north] = [Math.min(a.north, b.north, c.north), Math.max(a.north, b.north, c.north)];
  const last = apex ? corner : corner.before;
  for (let other = corner.after.after; other !== last; other = other.after) {
    const { at, after } = other;
    if (Math.max(at.north, after.at.north) < south || Math.min(at.north, after.at.north) > north) continue;
    const isInside = sides.every((side) => cross(vectorTo(side.a, side.b), vectorTo(side.a, at)) >= 0);
    if (isInside || sides.some((side) => crossing(at, after.at, side, -1e-9) !== undefined)) return true;
  }
  return false;
}
