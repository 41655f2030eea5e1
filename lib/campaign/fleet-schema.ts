import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { host, metres, port } from '#lib/core/schema/values';

export const current = strictObject({ east: z.number().min(-5).max(5), north: z.number().min(-5).max(5) });

const ais = strictObject({
  transport: z.enum(['udp', 'tcp']).describe('With udp we listen at the address, and with tcp we dial it'),
  host: host.default('127.0.0.1'),
  port,
  clearance: metres.default(200).describe("Kept from each ship's course"),
  lookAhead: z.number().min(0).max(3600).default(300).describe('Seconds of that course'),
  silence: z
    .number()
    .min(0)
    .max(86_400)
    .default(200)
    .describe('Seconds without a sentence that raise an alarm. 0 for never'),
  ignore: z.array(z.int()).default([]).describe('The MMSIs of our own boats'),
});
export type AisSettings = z.output<typeof ais>;

export const fleet = strictObject({
  separation: z.number().min(0).max(10_000).default(0).describe("Kept between vehicles' planned paths"),
  current: current.optional().describe('The forecast, in metres a second, which budgets allow for'),
  ais: ais.optional(),
});
