import { z } from 'zod';
import { distance } from '#lib/core/geo/point';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres, quantity } from '#lib/core/schema/values';
import { commonOptions, goToBest, layersFor, rankNodes } from '../choose.js';
import type { Mission, Strategy } from '../strategy.js';

export const gpUcbOptions = strictObject({
  name: z.literal('gp-ucb'),
  ...commonOptions,
  beta: quantity.min(0).optional().describe('Of m + √(βS). Default: 4'),
  radius: metres.optional().describe('Default: anywhere'),
  onTheWay: z
    .boolean()
    .optional()
    .describe('With false, a study takes a reading only at each target. Default: true'),
});

/** Goes by the shortest safe route to the node with the best upper confidence bound (Agrawal et al.). */
export function gpUcb(
  { beta, radius = Infinity, onTheWay = true, depths }: z.output<typeof gpUcbOptions>,
  mission: Mission,
): Strategy {
  const layers = layersFor(mission, depths);
  const least = mission.chart.lattice.shape.spacing / 2;
  return async (situation) => {
    const { position } = situation;
    const targets = await rankNodes(
      mission,
      situation,
      { name: 'ucb', beta },
      layers,
      (point) => distance(position, point) > least && distance(position, point) <= radius,
    );
    const step = goToBest(mission, situation, targets);
    return step && { ...step, isReadAtEndOnly: !onTheWay };
  };
}
