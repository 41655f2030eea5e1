import { distance, type Point, pointBetween, type Position } from '#lib/core/geo/point';
import { headForDepth, plannedSlope, type Vehicle } from '../vehicle.js';

const DEPTH_CHOICES = 5;
/** A vehicle takes a leg as done some way short of its end, so one must last this many times as long as that. */
const SHORTEST_LEG = 3;
const MAX_SWINGS = 8;

/** The track flown level at each of some depths, and as a yo-yo between each two of them. */
export function depthProfiles(
  vehicle: Vehicle,
  spacing: number,
  from: Position,
  track: readonly Point[],
  depths: readonly number[],
): { waypoints: Position[]; label: string }[] {
  const length = track.reduce((sum, to, k) => sum + distance(k === 0 ? from : track[k - 1], to), 0);
  const reach = length * plannedSlope(vehicle);
  // Of layers that it cannot get to, the nearest stands for the rest.
  const near = depths.filter(
    (_, k) =>
      (depths[k + 1] ?? Infinity) > from.depth - reach && (k === 0 || depths[k - 1] < from.depth + reach),
  );
  const count = Math.min(DEPTH_CHOICES, near.length);
  const choices = Array.from(
    { length: count },
    (_, k) => near[Math.round((k * (near.length - 1)) / (count - 1 || 1))],
  );
  const least = Math.max(
    SHORTEST_LEG * vehicle.hull.arrivalTime * vehicle.speed,
    1.5 * spacing,
    length / MAX_SWINGS,
  );
  return choices.flatMap((top, k) => [
    {
      waypoints: headForDepth(vehicle, from, track, top),
      label: top > 0 ? `Level at ${top} m` : 'At the surface',
    },
    ...choices.slice(k + 1).map((bottom) => ({
      waypoints: yoyo(vehicle, from, track, [top, bottom], least),
      label: `Yo-yo between ${top} and ${bottom} m`,
    })),
  ]);
}

/** It makes first for the further of the two depths. */
function yoyo(
  vehicle: Vehicle,
  start: Position,
  track: readonly Point[],
  [top, bottom]: [number, number],
  least: number,
): Position[] {
  const swing = Math.max(least, (bottom - top) / plannedSlope(vehicle));
  const path: Position[] = [];
  let at = start;
  let target = at.depth - top > bottom - at.depth ? top : bottom;
  for (const corner of track) {
    const from = at;
    const legs = Math.max(1, Math.floor(distance(from, corner) / swing + 1e-6));
    for (let leg = 1; leg <= legs; leg++) {
      [at] = headForDepth(vehicle, at, [pointBetween(from, corner, leg / legs)], target);
      path.push(at);
      if (at.depth === target) target = target === top ? bottom : top;
    }
  }
  return path;
}
