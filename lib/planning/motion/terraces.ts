// A vehicle heads for a leg's depth at once. Over a sloping seabed, a ramp must therefore be sent as steps.
import { distance, pointBetween, type Position } from '#lib/core/geo/point';
import type { Seabed } from '#lib/core/geo/seabed';
import { clamp } from '#lib/core/numerics/scalar';
import { plannedSlope, type Vehicle } from '../vehicle.js';
import type { Trace } from './flight.js';
import { DEPTH_SLACK, floorAround } from './sweep.js';

/** A place on the way to one of a command's waypoints, or that waypoint itself. */
export interface Mark extends Position {
  waypoint: number;
}

const SHORTEST_STEP = 25;
const MAX_STEPS = 8;
/** Metres. A smaller step down is not worth a Goto. */
const LEAST_DROP = 0.3;

/** The same track, with each leg in equal parts. */
export function inSteps(from: Position, marks: readonly Mark[]): Mark[] {
  return marks.flatMap((to, k) => {
    const start = k === 0 ? from : marks[k - 1];
    const count = clamp(Math.floor(distance(start, to) / SHORTEST_STEP), 1, MAX_STEPS);
    return [
      ...Array.from({ length: count - 1 }, (_, step) => ({
        ...to,
        ...pointBetween(start, to, (step + 1) / count),
      })),
      to,
    ];
  });
}

/**
 * Lifts each step until it clears the seabed under its own part of the tracks, and leaves time to climb over what
 * follows. Steps that then differ little are joined again. `corners` must stay.
 */
export function terraced(
  seabed: Seabed,
  vehicle: Vehicle,
  steps: readonly Mark[],
  corners: readonly Mark[],
  tracks: readonly Trace[][],
): Mark[] {
  const { slack, finLag } = vehicle.hull;
  const depths = steps.map(({ depth }) => depth);
  for (const track of tracks) {
    // From the end backwards: the greatest depth from which it can still clear everything ahead.
    let [limit, earlier] = [Infinity, track.length - 1];
    for (let k = track.length - 1; k > 0; k--) {
      const [from, { motion, leg }] = [track[k - 1], track[k]];
      const floors = seabed.soundings(from.motion, motion).map((point) => floorAround(seabed, point, slack));
      const floor = floors.reduce((a, b) => Math.min(a, b)) - 2 * DEPTH_SLACK;
      depths[leg] = Math.min(depths[leg], floor);
      limit = Math.min(limit + 0.8 * plannedSlope(vehicle) * distance(from.motion, motion), floor);
      // It takes a few lengths to start climbing.
      while (earlier > 0 && track[earlier].metres > from.metres - 3 * finLag) earlier--;
      for (let step = track[Math.min(earlier + 1, k)].leg; step <= leg; step++)
        depths[step] = Math.min(depths[step], limit);
    }
  }
  const joined: Mark[] = [];
  steps.forEach((step, k) => {
    const depth = Math.max(0, depths[k]);
    const last = joined.at(-1);
    const isLevel =
      last &&
      !corners.includes(steps[k - 1]) &&
      depth >= last.depth &&
      depth - last.depth < LEAST_DROP &&
      (depth < step.depth || depth === last.depth);
    if (isLevel) joined[joined.length - 1] = { ...step, depth: last.depth };
    else joined.push({ ...step, depth });
  });
  return joined;
}
