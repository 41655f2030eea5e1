import { z } from 'zod';
import { CRITERION_NAMES } from '#lib/field/criteria';
import { nearestIndex } from '#lib/geo/lattice';
import { distance, inner, moved, type Point, type Position, vectorTo } from '#lib/geo/point';
import { strictObject } from '#lib/schema/strict-object';
import { depth, metres, name } from '#lib/schema/values';
import { canAfford } from '../budget.js';
import type { Mission, Situation, Step, Strategy } from '../strategy.js';
import { headForDepth, plannedSlope, reachableDepths } from '../vehicle.js';

export const myopicOptions = strictObject({
  name: z.literal('myopic'),
  field: name.optional(),
  criterion: z
    .enum(CRITERION_NAMES)
    .optional()
    .describe('Default: eibv if the field has a threshold, else ivr'),
  depths: z.array(depth).min(1).optional().describe("Default: all of the area's"),
  step: metres.optional().describe('Rounded to whole cells. Default: one cell'),
});
type Options = z.output<typeof myopicOptions>;

/** Gains below this mean that no neighbour tells anything about the front. */
const NO_GAIN = 1e-9;

/** Goes to the best neighbouring node that does not turn back (Ge et al. 2023). */
export function myopic(options: Options, mission: Mission): Strategy {
  const { chart, vehicle, field } = mission;
  const depths = reachableDepths(
    vehicle,
    options.depths?.toSorted((a, b) => a - b) ?? chart.lattice.shape.depths,
  );
  const criterion = options.criterion ?? (field.hasThreshold ? 'eibv' : 'ivr');

  return async (situation) => {
    const { position, previous, pending } = situation;
    const open = neighbours(mission, position, depths, options.step).filter(
      (node) =>
        chart.water.hasRoomAt(node, chart.margin) &&
        chart.router.isClear(position, node) &&
        (node.depth === depths[0] || node.depth <= (chart.seabed?.floorAt(node) ?? Infinity)),
    );
    const affordable = open.filter((node) => canAfford(mission, situation, [node]));
    if (open.length === 0) return joinLattice(mission, situation, depths[0]);
    if (affordable.length === 0) return undefined;

    const ahead = affordable.filter((node) => !previous || !turnsBack(previous, position, node));
    const candidates = ahead.length > 0 ? ahead : affordable;
    const designs = candidates.map((node) => [node]);
    let gains = await field.score(criterion, designs, pending);
    if (Math.max(...gains) - Math.min(...gains) < NO_GAIN) gains = await field.score('ivr', designs, pending);
    return { waypoints: designs[gains.indexOf(Math.max(...gains))], progress: 0 };
  };
}

/** One node per lattice direction and adjacent layer, as many cells away as the step and the pitch limit need. */
function neighbours(
  { chart, vehicle }: Mission,
  from: Position,
  depths: readonly number[],
  step = 0,
): Position[] {
  const layer = nearestIndex(depths, from.depth);
  const hasSurfaced = from.depth < depths[0] / 2;
  const column = chart.lattice.cellAt(from);
  return chart.lattice.steps.flatMap((direction) => {
    const cellLength = Math.hypot(direction.east, direction.north);
    const leastCells = Math.max(1, Math.round(step / cellLength));
    return depths.flatMap((depth, k) => {
      const run = Math.abs(depth - from.depth) / plannedSlope(vehicle);
      let cells = leastCells;
      while (distance(from, moved(column, direction, cells)) < run) cells++;
      // From the surface any layer within one step will do, or short dives would never reach the deeper ones.
      const isNeighbour = Math.abs(k - layer) <= 1 || (hasSurfaced && cells === leastCells);
      return isNeighbour ? [{ ...moved(column, direction, cells), depth }] : [];
    });
  });
}

/** b₁·b₂ < 0, with room for rounding at a right angle. */
function turnsBack(previous: Point, at: Point, next: Point): boolean {
  return (
    inner(vectorTo(previous, at), vectorTo(at, next)) < -0.01 * distance(previous, at) * distance(at, next)
  );
}

/** From a creek or a quay with no node next to it, makes for the nearest one. */
function joinLattice(mission: Mission, situation: Situation, depth: number): Step | undefined {
  const { chart, vehicle } = mission;
  const { position } = situation;
  for (const waypoint of chart.nearestWaypoints(position, 10)) {
    if (distance(position, waypoint) < chart.lattice.shape.spacing / 2) continue;
    const route = chart.router.route(position, waypoint);
    if (route && canAfford(mission, situation, route)) {
      return { waypoints: headForDepth(vehicle, position, route, depth), progress: 0 };
    }
  }
  return undefined;
}
