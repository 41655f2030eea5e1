import { z } from 'zod';
import { strategyOptions } from '#lib/planning/strategies/registry';
import { qualitySchema } from '#lib/data/quality/limits';
import { strictObject } from '#lib/core/schema/strict-object';
import { name, text } from '#lib/core/schema/values';
import { alarmLimits } from './alarm-schema.js';
import { analysis, attributes } from './analysis-schema.js';
import { area } from './area-schema.js';
import { field } from './field-schema.js';
import { current, fleet } from './fleet-schema.js';
import { surfaceForms } from './surface-schema.js';
import { vehicle } from './vehicle-schema.js';

const simulation = strictObject({
  truth: z
    .record(
      name,
      z.union(
        [
          z.literal('draw'),
          strictObject({ drawFrom: name.describe('Another field, whose model it is drawn from') }),
          ...surfaceForms,
        ],
        { error: 'must be draw, { drawFrom: FIELD }, a number, { file: NAME.csv } or { plume: ... }.' },
      ),
    )
    .default({})
    .describe('Per field. Default: draw, a random field from the prior'),
  current: current
    .optional()
    .describe('In live simulation. Default: fleet.current, or else 4 cm/s east and 3 north'),
  radio: z
    .enum(['always', 'surface'])
    .default('always')
    .describe("When a simulated AUV's TCP and UDP links work"),
  seed: z.int().default(1),
  speed: z
    .number()
    .min(0.1)
    .max(1000)
    .default(1)
    .describe('Simulated seconds per second, unless --speed says'),
});

export const campaignSchema = strictObject({
  $schema: z.string().optional(),
  name,
  description: text(2000).optional(),
  area,
  fields: z.record(name, field),
  quality: qualitySchema.default({}),
  vehicles: z.array(vehicle).max(500).default([]),
  fleet: fleet.prefault({}),
  alarms: alarmLimits.prefault({}),
  simulation: simulation.prefault({}),
  analysis: analysis.optional(),
  attributes: attributes.optional(),
  study: strictObject({
    strategies: z.record(name, strategyOptions).optional(),
    sampleEvery: z
      .number()
      .positive()
      .optional()
      .describe('Seconds between readings. Default: one for each pass through a cell'),
  }).optional(),
}).meta({ title: 'Halocline campaign' });

export type CampaignSettings = z.output<typeof campaignSchema>;
