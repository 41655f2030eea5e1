import { z } from 'zod';
import { strategyOptions, UNAVAILABLE_STRATEGIES } from '#lib/planning/strategies/registry';
import { qualitySchema } from '#lib/quality/limits';
import { strictObject } from '#lib/schema/strict-object';
import { name, text } from '#lib/schema/values';
import { area } from './area-schema.js';
import { field } from './field-schema.js';
import { surfaceForms } from './surface-schema.js';
import { vehicle } from './vehicle-schema.js';

const simulation = strictObject({
  truth: z
    .record(
      name,
      z.union([z.literal('draw'), ...surfaceForms], {
        error: 'must be draw, a number, { file: NAME.csv } or { plume: ... }.',
      }),
    )
    .default({})
    .describe('Per field. Default: draw, a random field from the prior'),
  current: strictObject({ east: z.number().min(-5).max(5), north: z.number().min(-5).max(5) })
    .default({ east: 0.04, north: 0.03 })
    .describe('Metres a second, in live simulation'),
  radio: z
    .enum(['always', 'surface'])
    .default('always')
    .describe("When a simulated AUV's TCP and UDP links work"),
  seed: z.int().default(1),
});

const studyStrategy = z.discriminatedUnion('name', [
  ...strategyOptions.options,
  z.looseObject({ name: z.enum(UNAVAILABLE_STRATEGIES) }),
]);

export const campaignSchema = strictObject({
  $schema: z.string().optional(),
  name,
  description: text(2000).optional(),
  area,
  fields: z.record(name, field),
  quality: qualitySchema.default({}),
  vehicles: z.array(vehicle).max(500).default([]),
  simulation: simulation.prefault({}),
  study: strictObject({ strategies: z.record(name, studyStrategy) }).optional(),
}).meta({ title: 'Halocline campaign' });

export type CampaignSettings = z.output<typeof campaignSchema>;
