import { z } from 'zod';
import { distance } from '#lib/core/geo/point';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres } from '#lib/core/schema/values';
import { commonOptions, criterionOption, goToBest, joinLattice, layersFor, rankNodes } from '../choose.js';
import type { Mission, Strategy } from '../strategy.js';

export const ringOptions = strictObject({
  name: z.literal('ring'),
  ...commonOptions,
  criterion: criterionOption,
  inner: metres.optional().describe('Default: 180'),
  outer: metres.optional().describe('Default: 220'),
});

/** Goes to the best node between two distances away (Berget et al. 2023). */
export function ring(
  { criterion = 'hotspot', inner = 180, outer = 220, depths }: z.output<typeof ringOptions>,
  mission: Mission,
): Strategy {
  const layers = layersFor(mission, depths);
  // A ring narrower than a cell could hold no node.
  const reach = Math.max(outer, inner + mission.chart.lattice.shape.spacing);
  return async (situation) => {
    const { position } = situation;
    const targets = await rankNodes(
      mission,
      situation,
      criterion,
      layers,
      (point) => distance(position, point) >= inner && distance(position, point) <= reach,
    );
    return targets.length > 0
      ? goToBest(mission, situation, targets)
      : joinLattice(mission, situation, layers[0]);
  };
}
