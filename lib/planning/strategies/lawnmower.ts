import { z } from 'zod';
import { distance, extentAlong, type Point, pointBetween, type Position, towards } from '#lib/geo/point';
import { strictObject } from '#lib/schema/strict-object';
import { bearing, depth, metres, name } from '#lib/schema/values';
import { canAfford } from '../budget.js';
import { coverLanes } from '../lanes.js';
import type { Mission, Strategy } from '../strategy.js';
import { headForDepth, plannedSlope, reachableDepths } from '../vehicle.js';

export const lawnmowerOptions = strictObject({
  name: z.literal('lawnmower'),
  field: name.optional(),
  spacing: metres.optional().describe('Between lanes. Default: such that the budget just covers the area'),
  bearing: bearing.optional().describe("Of the lanes. Default: the area's bearing"),
  depths: z.array(depth).min(1).optional().describe("The yo-yo spans these. Default: all of the area's"),
});
type Options = z.output<typeof lawnmowerOptions>;

const MAX_LANES = 500;
/** With one layer there is no yo-yo, and lanes are cut into legs of this many cells. */
const LEVEL_LEG = 4;

/** Parallel lanes with a yo-yo, around keep-outs. It ignores the readings, which makes it the baseline. */
export function lawnmower(options: Options, mission: Mission): Strategy {
  const { chart, vehicle } = mission;
  const depths = reachableDepths(vehicle, options.depths ?? chart.lattice.shape.depths);
  const pattern = yoyo(mission, lanes(options, mission), depths);

  return (situation) => {
    const { position, progress } = situation;
    const target = pattern.at(progress);
    const route = target && chart.router.route(position, target);
    if (!route || !canAfford(mission, situation, route)) return Promise.resolve(undefined);
    return Promise.resolve({
      waypoints: headForDepth(vehicle, position, route, target.depth),
      progress: progress + 1,
    });
  };
}

/** As many lanes as the budget allows, each stopping at most half a spacing short of the edge. */
function lanes(options: Options, mission: Mission): Point[] {
  const { chart, vehicle } = mission;
  const bearing = options.bearing ?? chart.lattice.shape.bearing;
  const [left, right] = extentAlong(chart.water.boundary, towards(bearing + 90));
  const width = right - left;
  const cover = (count: number, spacing: number, inset: number): Point[] =>
    coverLanes(chart, vehicle.start, { bearing, count, spacing, inset });
  if (options.spacing) {
    return cover(Math.min(MAX_LANES, Math.max(1, Math.round(width / options.spacing))), options.spacing, 0);
  }

  const fits = (count: number, inset: number): boolean =>
    canAfford(
      mission,
      { position: { ...vehicle.start, depth: 0 }, travelled: 0 },
      cover(count, width / count, inset),
    );
  // Lanes closer than the lattice's would add nothing to the map.
  const most = Math.min(MAX_LANES, Math.ceil(width / chart.lattice.shape.spacing));
  const count = lastTrue(1, most, (n) => fits(n, width / n / 2));
  const halfSpacing = width / count / 2;
  const extension = lastTrue(0, Math.floor(halfSpacing), (extra) => fits(count, halfSpacing - extra));
  return cover(count, width / count, halfSpacing - extension);
}

/** Bisects for the largest whole number that passes, or gives `low`. */
function lastTrue(low: number, high: number, passes: (value: number) => boolean): number {
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Swings between the top and bottom layers, a layer per cell where the pitch limit allows. */
function yoyo({ chart, vehicle }: Mission, route: readonly Point[], depths: readonly number[]): Position[] {
  const [top, bottom] = [Math.min(...depths), Math.max(...depths)];
  const cells = depths.length - 1 || LEVEL_LEG;
  const swing = Math.max(cells * chart.lattice.shape.spacing, (bottom - top) / plannedSlope(vehicle));
  const pattern: Position[] = [];
  let at: Position = { ...vehicle.start, depth: 0 };
  let target = top;
  for (const corner of route) {
    const from = at;
    const legs = distance(from, corner) < 1e-6 ? 0 : Math.max(1, Math.floor(distance(from, corner) / swing));
    for (let leg = 1; leg <= legs; leg++) {
      [at] = headForDepth(vehicle, at, [pointBetween(from, corner, leg / legs)], target);
      pattern.push(at);
      if (at.depth === target) target = target === top ? bottom : top;
    }
  }
  return pattern;
}
