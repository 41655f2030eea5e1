import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres } from '#lib/core/schema/values';
import { commonOptions, joinLattice, layersFor, ranked, stepFrom } from '../choose.js';
import type { Mission, Strategy } from '../strategy.js';
import { affordableLegs } from './spider.js';

export const randomOptions = strictObject({
  name: z.literal('random'),
  ...commonOptions,
  step: metres.optional().describe('Default: 100'),
});

/** A baseline: any of the spider's seven directions, towards any layer. */
export function randomWalk(
  { step = 100, depths }: z.output<typeof randomOptions>,
  mission: Mission,
): Strategy {
  const layers = layersFor(mission, depths);
  return (situation) => {
    const { uniform } = situation.random;
    const depth = layers[Math.floor(layers.length * uniform())];
    const paths = affordableLegs(mission, situation, step, step, depth).map(({ path }) => path);
    return Promise.resolve(
      stepFrom(
        ranked(
          paths,
          paths.map(() => uniform()),
        ),
      ) ?? joinLattice(mission, situation, depth),
    );
  };
}
