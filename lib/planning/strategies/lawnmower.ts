import { z } from 'zod';
import { distance, type Point, pointBetween, type Position, positionBetween } from '#lib/core/geo/point';
import { strictObject } from '#lib/core/schema/strict-object';
import { bearing, metres } from '#lib/core/schema/values';
import { commonOptions, layersFor, routeTo } from '../choose.js';
import { cutAt } from '../cut-path.js';
import { fitLanes } from '../lanes.js';
import type { Mission, Situation, Strategy } from '../strategy.js';
import { AWASH, climbRun, headForDepth, plannedSlope, type Vehicle } from '../vehicle.js';

export const lawnmowerOptions = strictObject({
  name: z.literal('lawnmower'),
  ...commonOptions,
  spacing: metres.optional().describe('Between lanes. Default: such that the budget just covers the area'),
  bearing: bearing.optional().describe("Of the lanes. Default: the area's bearing"),
  swing: metres.optional().describe('From the top layer to the bottom one. Default: a cell per layer'),
});
type Options = z.output<typeof lawnmowerOptions>;

/** With one layer there is no yo-yo, and lanes are cut into legs of this many cells. */
const LEVEL_LEG = 4;
const SHORTEST_STAIR = 15;
const MAX_STAIRS = 8;

/** Parallel lanes with a yo-yo, around keep-outs. It ignores the readings, which makes it the baseline. */
export function lawnmower(options: Options, mission: Mission): Strategy {
  const { chart, vehicle } = mission;
  const start = { chart, position: vehicle.start, travelled: 0 };
  const lanes = fitLanes(mission, start, options.bearing ?? chart.lattice.shape.bearing, options.spacing);
  // It is flown for the log as much as for the map, so it dives whether or not it is heard there.
  const depths = layersFor({ ...mission, heard: 'everywhere' }, options.depths);
  const pattern = yoyo(mission, lanes, depths, options.swing);
  const corners = [...pattern.keys()].filter((k) =>
    lanes.some((corner) => distance(corner, pattern[k]) < 1e-6),
  );
  const climb =
    vehicle.hull.isIdeal || Math.max(...depths) === 0 ? 0 : climbRun(vehicle, Math.max(...depths));
  /** A dive ends with a climb along the lanes, and it does not go back for the points that this took it past. */
  const hasClimbedPast = ({ position, progress }: Situation, k: number): boolean =>
    progress > 0 &&
    k + 1 < pattern.length &&
    position.depth <= AWASH &&
    distance(position, pattern[k]) < climb &&
    distance(position, pattern[k + 1]) < distance(pattern[k], pattern[k + 1]) + SHORTEST_STAIR / 2;

  return (situation) => {
    // A point that traffic covers is passed over, since it might stay there.
    const next = pattern.findIndex(
      (point, k) =>
        k >= situation.progress && !situation.chart.water.hazardAt(point) && !hasClimbedPast(situation, k),
    );
    if (next < 0) return Promise.resolve(undefined);
    const tour = corners
      .filter((k) => k > next)
      .map((k) => ({ east: pattern[k].east, north: pattern[k].north }));
    const whole = routeTo(mission, situation, pattern[next]);
    if (whole)
      return Promise.resolve({
        waypoints: throughLayers(vehicle, situation.position, whole, depths),
        progress: next + 1,
        tour,
      });
    // The end of the budget is still worth a cell at a time.
    const [part] = cutAt(situation.position, [pattern[next]], chart.lattice.shape.spacing)[0];
    const isOpen = situation.chart.router.isClear(situation.position, pattern[next]);
    const waypoints = isOpen ? routeTo(mission, situation, part) : undefined;
    return Promise.resolve(waypoints && { waypoints, progress: next, tour });
  };
}

/** A vehicle heads for a leg's depth at once, so a swing takes a leg for each layer, where those are long enough. */
function throughLayers(
  vehicle: Vehicle,
  from: Position,
  path: Position[],
  depths: readonly number[],
): Position[] {
  if (vehicle.hull.isIdeal || path.length > 1) return path;
  const [to] = path;
  const crossed = depths.filter((depth) => (depth - from.depth) * (to.depth - depth) > 0.01).length + 1;
  const count = Math.max(1, Math.min(crossed, MAX_STAIRS, Math.floor(distance(from, to) / SHORTEST_STAIR)));
  return [...Array.from({ length: count - 1 }, (_, k) => positionBetween(from, to, (k + 1) / count)), to];
}

/** Swings between the top and bottom layers, a layer per cell where the pitch limit allows. */
function yoyo(
  { chart, vehicle }: Mission,
  route: readonly Point[],
  depths: readonly number[],
  run?: number,
): Position[] {
  const [top, bottom] = [Math.min(...depths), Math.max(...depths)];
  const cells = depths.length - 1 || LEVEL_LEG;
  const swing = Math.max(run ?? cells * chart.lattice.shape.spacing, (bottom - top) / plannedSlope(vehicle));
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
