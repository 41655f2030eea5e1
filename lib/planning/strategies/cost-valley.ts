import { z } from 'zod';
import { distance, type Point, pointBetween } from '#lib/core/geo/point';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres } from '#lib/core/schema/values';
import { canAfford, legCost } from '../budget.js';
import { commonOptions, goToBest, joinLattice, layersFor, ranked, stepFrom } from '../choose.js';
import { cutAt } from '../cut-path.js';
import { rrtStar } from '../rrt-star.js';
import type { Mission, Situation, Step, Strategy } from '../strategy.js';
import { headForDepth } from '../vehicle.js';
import { forward, openNeighbours } from './myopic.js';

const weight = z.number().min(0).max(1000);

export const costValleyOptions = strictObject({
  name: z.literal('cost-valley'),
  ...commonOptions,
  weights: strictObject({ eibv: weight, ivr: weight })
    .optional()
    .describe('Default: a half each, or all ivr without a threshold'),
  step: metres.optional().describe('Default: 240'),
  search: z.enum(['rrt', 'myopic']).optional().describe('Default: rrt'),
});
type Options = z.output<typeof costValleyOptions>;

/** The cost at a point, from 0 to the sum of the weights. */
type Valley = (point: Point) => number;

/**
 * Cost = w₁·EIBV + w₂·(1 − IVR), each scaled to 0..1. Steps along the RRT* path to the valley's lowest node within the
 * budget, or with `myopic` to the lowest neighbour (Olaisen, paper C). It keeps to the top layer.
 */
export function costValley(options: Options, mission: Mission): Strategy {
  const { step = 240, search = 'rrt' } = options;
  const [depth] = layersFor(mission, options.depths);

  return async (situation) => {
    const valley = await valleyOf(options, mission, situation, depth);
    if (search === 'rrt') return descend(mission, situation, valley, step, depth);
    const open = openNeighbours(mission, situation, [depth], step);
    const nodes = forward(mission, situation, open);
    return open.length > 0
      ? stepFrom(
          ranked(
            nodes.map((node) => [node]),
            nodes.map((node) => -valley(node)),
          ),
        )
      : joinLattice(mission, situation, depth);
  };
}

async function valleyOf(
  { weights }: Options,
  { chart: { lattice }, field }: Mission,
  { pending }: Situation,
  depth: number,
): Promise<Valley> {
  const shares = weights ?? (field.hasThreshold ? { eibv: 0.5, ivr: 0.5 } : { eibv: 0, ivr: 1 });
  const count = lattice.columns.length;
  const layer = lattice.shape.depths.find((level) => level >= depth) ?? lattice.shape.depths[0];
  const nodes = lattice.columns.map((_, column) => lattice.shape.depths.indexOf(layer) * count + column);
  const cost = new Float64Array(count);
  for (const name of ['eibv', 'ivr'] as const) {
    if (shares[name] === 0) continue;
    const gains = await field.scoreNodes(name, pending, undefined, nodes);
    const [low, high] = [gains.reduce((a, b) => Math.min(a, b)), gains.reduce((a, b) => Math.max(a, b))];
    gains.forEach((gain, column) => (cost[column] += (shares[name] * (high - gain)) / (high - low || 1)));
  }
  return ({ east, north }) => {
    const { node } = lattice.cellAt({ east, north, depth: layer });
    return node === undefined ? shares.eibv + shares.ivr : cost[node % count];
  };
}

function descend(
  mission: Mission,
  situation: Situation,
  valley: Valley,
  step: number,
  depth: number,
): Step | undefined {
  const { vehicle } = mission;
  const { chart, position, travelled, random } = situation;
  // The straight-line ellipse holds the true one, which uses path distance and is applied to the target.
  const isInEllipse = (point: Point): boolean =>
    legCost(vehicle, position, point) + (vehicle.end ? legCost(vehicle, point, vehicle.end) : 0) <=
    vehicle.budget - travelled;
  const within = chart.waypoints.filter(isInEllipse);
  const targets = within.filter(
    (point) => distance(position, point) >= Math.min(step, vehicle.budget - travelled) / 2,
  );
  const direct = goToBest(
    mission,
    situation,
    ranked(
      targets.map((point) => [{ ...point, depth }]),
      targets.map((point) => -valley(point)),
    ),
  );
  if (!direct) return undefined;

  const path = rrtStar(position, direct.waypoints[direct.waypoints.length - 1], {
    step,
    sample: () => within[Math.floor(within.length * random.uniform())],
    isClear: (from, to) => chart.water.hasRoomAt(to, chart.margin) && chart.router.isClear(from, to),
    cost: (from, to) => distance(from, to) * (0.5 + valley(pointBetween(from, to, 0.5))),
  });
  const steps = [path && headForDepth(vehicle, position, path, depth), direct.waypoints].flatMap((way) =>
    way ? [cutAt(position, way, step)[0]] : [],
  );
  const waypoints = steps.find((first) => canAfford(mission, situation, first));
  return waypoints && { ...direct, waypoints };
}
