import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';

const perCent = z.number().min(0).max(100);
const seconds = z.number().min(5).max(604_800);

export const alarmLimits = strictObject({
  overdue: seconds.default(120).describe('Seconds of silence, beyond any expected dive'),
  overdueRemote: seconds
    .default(1800)
    .describe('The same, for a vehicle that was last heard by satellite or HTTP'),
  clock: z
    .number()
    .min(60)
    .max(604_800)
    .default(60)
    .describe("Seconds by which a vehicle's clock may differ from ours"),
  battery: perCent.default(20).describe('Per cent left'),
  batteryHome: perCent
    .default(10)
    .describe('Per cent left at which the planner ends the mission, and goes home'),
  budget: perCent.default(10).describe('Per cent left'),
});
