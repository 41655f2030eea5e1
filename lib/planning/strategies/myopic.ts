import { z } from 'zod';
import { settingsOf, STEP_CRITERIA } from '#lib/field/criteria';
import { nearestIndex } from '#lib/core/geo/lattice';
import { distance, moved, type Position } from '#lib/core/geo/point';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres } from '#lib/core/schema/values';
import { canAfford } from '../budget.js';
import {
  bestOf,
  commonOptions,
  criterionOption,
  joinLattice,
  layersFor,
  mapCriterion,
  turnsBack,
} from '../choose.js';
import type { Mission, Situation, Strategy } from '../strategy.js';
import { plannedSlope } from '../vehicle.js';

export const myopicOptions = strictObject({
  name: z.literal('myopic'),
  ...commonOptions,
  criterion: criterionOption,
  step: metres.optional().describe('Rounded to whole cells. Default: one cell'),
});

/** Goes to the best neighbouring node that does not turn back (Ge et al. 2023). */
export function myopic(options: z.output<typeof myopicOptions>, mission: Mission): Strategy {
  const depths = layersFor(mission, options.depths);
  const criterion = options.criterion ?? mapCriterion(mission.field);
  const isOfSteps = STEP_CRITERIA.some((name) => name === settingsOf(criterion).name);

  return (situation) => {
    const open = openNeighbours(mission, situation, depths, options.step);
    if (open.length === 0) return Promise.resolve(joinLattice(mission, situation, depths[0]));
    const paths = forward(mission, situation, open).map((node) => [node]);
    return bestOf(
      mission,
      situation,
      criterion,
      paths,
      isOfSteps ? paths.map((path) => [situation.position, ...path]) : paths,
    );
  };
}

/** Those that the budget allows and that do not turn back, or in a dead end those that do. */
export function forward(mission: Mission, situation: Situation, nodes: readonly Position[]): Position[] {
  const affordable = nodes.filter((node) => canAfford(mission, situation, [node]));
  const ahead = affordable.filter((node) => !turnsBack(situation, node));
  return ahead.length > 0 ? ahead : affordable;
}

/** One node per lattice direction and adjacent layer, as many cells away as the step and the pitch limit need. */
export function openNeighbours(
  { vehicle }: Mission,
  { chart, position: from }: Situation,
  depths: readonly number[],
  step = 0,
): Position[] {
  const layer = nearestIndex(depths, from.depth);
  const hasSurfaced = from.depth < depths[0] / 2;
  const column = chart.lattice.cellAt(from);
  const nodes = chart.lattice.steps.flatMap((direction) => {
    const leastCells = Math.max(1, Math.round(step / Math.hypot(direction.east, direction.north)));
    return depths.flatMap((depth, k) => {
      const run = Math.abs(depth - from.depth) / plannedSlope(vehicle);
      let cells = leastCells;
      while (distance(from, moved(column, direction, cells)) < run) cells++;
      // From the surface any layer within one step will do, or short dives would never reach the deeper ones.
      const isNeighbour = Math.abs(k - layer) <= 1 || (hasSurfaced && cells === leastCells);
      return isNeighbour ? [{ ...moved(column, direction, cells), depth }] : [];
    });
  });
  return nodes.filter(
    (node) =>
      chart.water.hasRoomAt(node, chart.margin) &&
      chart.router.isClear(from, node) &&
      (node.depth === depths[0] || node.depth <= (chart.seabed?.floorAt(node) ?? Infinity)),
  );
}
