import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { LAUV } from '#lib/planning/motion/hull';
import { type LinkKind, LIVE_STREAM } from '../link-kind.js';
import { OnboardLink } from './onboard-link.js';

export const onboard: LinkKind = {
  schema: strictObject({ type: z.literal('onboard') }),
  abilities: () => ({ ...LIVE_STREAM, caller: 'vehicle', catchesUp: true, hasAgent: true, hull: LAUV }),
  route: { path: 'sync' },
  open: (_, context, surroundings) => new OnboardLink(context, surroundings),
};
