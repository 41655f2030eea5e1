import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres } from '#lib/core/schema/values';

const seconds = z.number().positive().max(1e12);
export const spread = z.number().min(1e-15).max(1e15);
export const ranges = strictObject({
  lateral: metres.optional(),
  depth: metres.optional(),
  time: seconds.optional(),
}).describe('Distances at which correlation falls to 0.05. One left out means no decay along that axis');
export const noise = z
  .number()
  .min(0)
  .max(1e15)
  .describe('Standard deviation of one pass through a cell, or with points of one reading');
