import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { type LinkKind, LIVE_STREAM } from '../link-kind.js';
import { HttpLink, platformReport } from './http-link.js';

export const http: LinkKind = {
  schema: strictObject({ type: z.literal('http') }),
  // A platform keeps its readings until a call has been answered.
  abilities: () => ({ ...LIVE_STREAM, caller: 'vehicle', catchesUp: true, isIntermittent: true }),
  route: { path: 'report', body: platformReport },
  open: (_, context) => new HttpLink(context),
};
