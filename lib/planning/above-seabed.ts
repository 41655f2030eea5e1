import { distance, moved, type Point, type Position, towards } from '#lib/core/geo/point';
import type { Seabed } from '#lib/core/geo/seabed';
import { lerp } from '#lib/core/numerics/scalar';
import type { Mission } from './strategy.js';
import { plannedSlope } from './vehicle.js';

/** Metres that a plan keeps beyond the clearance, since the safety check sounds at other places. */
const SPARE = 0.2;
const DIRECTIONS = Array.from({ length: 24 }, (_, k) => towards(15 * k));

/** The same track, lifted where it would come too close to the seabed, and early enough for the pitch limit. */
export function aboveSeabed(
  { chart: { seabed }, vehicle }: Pick<Mission, 'chart' | 'vehicle'>,
  from: Position,
  waypoints: Position[],
): Position[] {
  if (!seabed) return waypoints;
  const slope = plannedSlope(vehicle);
  const legs = waypoints.map((to, k) => seabed.soundings(k === 0 ? from : waypoints[k - 1], to));
  const track = [from, ...legs.flat()].map(({ east, north, depth }) => ({ east, north, depth }));
  const soundings = track.map((point) => seabed.floorAt(point));
  const floors = soundings.map((_, k) =>
    Math.max(0, Math.min(...soundings.slice(Math.max(0, k - 1), k + 2)) - SPARE),
  );
  const last = track.length - 1;
  floors[last] = Math.min(floors[last], escapeDepth(seabed, track[last], slope));

  const climb = (k: number, other: number): number =>
    track[other].depth + slope * distance(track[k], track[other]);
  for (let k = last; k > 0; k--)
    track[k].depth = Math.min(track[k].depth, floors[k], k < last ? climb(k, k + 1) : Infinity);
  for (let k = 1; k <= last; k++) track[k].depth = Math.min(track[k].depth, Math.max(0, climb(k, k - 1)));

  // Within each leg, go straight for as far as that stays above the floor.
  const isClear = (start: number, end: number): boolean =>
    floors
      .slice(start + 1, end)
      .every(
        (floor, k) => lerp(track[start].depth, track[end].depth, (k + 1) / (end - start)) <= floor + 1e-9,
      );
  const lifted: Position[] = [];
  let at = 0;
  for (const { length } of legs) {
    for (const legEnd = at + length; at < legEnd; lifted.push(track[at])) {
      let end = legEnd;
      while (!isClear(at, end)) end--;
      at = end;
    }
  }
  return lifted;
}

/** The greatest depth from which the vehicle can climb clear, whichever way its next plan leads. */
function escapeDepth(seabed: Seabed, point: Position, slope: number): number {
  let { depth } = point;
  for (let reach = seabed.step; slope * reach < depth; reach += Math.max(seabed.step, reach / 10)) {
    const ring: Point[] = DIRECTIONS.map((direction) => moved(point, direction, reach));
    const floor = Math.max(0, Math.min(...ring.map((around) => seabed.floorAt(around))) - 2 * SPARE);
    depth = Math.min(depth, floor + slope * (reach - seabed.step));
  }
  return depth;
}
