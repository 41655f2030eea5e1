import { z } from 'zod';
import { type Additions, NO_ADDITIONS } from '#lib/planning/plugins/additions';
import { strategyOptions, strategyOptionsWith } from '#lib/planning/strategies/registry';
import { qualitySchema } from '#lib/data/quality/limits';
import { strictObject } from '#lib/core/schema/strict-object';
import { name, text } from '#lib/core/schema/values';
import { alarmLimits } from './alarm-schema.js';
import { analysis, attributes } from './analysis-schema.js';
import { area } from './area-schema.js';
import { drawnCovariance, field, fieldWith } from './field-schema.js';
import { current, fleet } from './fleet-schema.js';
import { goal } from './goal.js';
import type { LinkSpec } from './link-spec.js';
import { regions } from './regions.js';
import { surfaceForms } from './surface-schema.js';
import { vehicle, vehicleWith } from './vehicle-schema.js';
import { waterLevel } from './water-level.js';

const simulation = strictObject({
  truth: z
    .record(
      name,
      z.union(
        [
          z.literal('draw'),
          strictObject({ drawFrom: name.describe('Another field, whose model it is drawn from') }),
          strictObject({
            covariance: drawnCovariance.describe(
              "A random field about the prior, with this covariance and not the model's",
            ),
          }),
          ...surfaceForms,
        ],
        {
          error:
            'must be draw, { drawFrom: FIELD }, { covariance: ... }, a number, { file: NAME.csv } or { plume: ... }.',
        },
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

const study = strictObject({
  strategies: z.record(name, strategyOptions).optional(),
  motion: z
    .enum(['real', 'ideal'])
    .optional()
    .describe('ideal vehicles follow their legs exactly, ramps included. Default: real'),
  sampleEvery: z
    .number()
    .positive()
    .optional()
    .describe('Seconds between readings. Default: one for each pass through a cell'),
  surfaceTime: z
    .number()
    .min(0)
    .max(86_400)
    .optional()
    .describe('Seconds at the surface between dives. Default: 20, or 60 with an agent on board'),
});

const listOf = (schema: typeof vehicle): z.ZodDefault<z.ZodArray<typeof vehicle>> =>
  z.array(schema).max(500).default([]);

const campaign = strictObject({
  $schema: z.string().optional(),
  name,
  description: text(2000).optional(),
  area,
  fields: z.record(name, field),
  regions: regions.optional(),
  goal: goal.optional(),
  quality: qualitySchema.default({}),
  waterLevel: waterLevel.optional(),
  vehicles: listOf(vehicle),
  fleet: fleet.prefault({}),
  alarms: alarmLimits.prefault({}),
  simulation: simulation.prefault({}),
  analysis: analysis.optional(),
  attributes: attributes.optional(),
  study: study.optional(),
});

export function campaignSchema(
  kinds: readonly LinkSpec[],
  additions: Additions = NO_ADDITIONS,
): typeof campaign {
  const strategy = strategyOptionsWith(additions);
  return strictObject({
    ...campaign.shape,
    fields: z.record(name, fieldWith(additions)),
    vehicles: listOf(vehicleWith(kinds, strategy)),
    study: strictObject({ ...study.shape, strategies: z.record(name, strategy).optional() }).optional(),
  }).meta({
    title: 'Halocline campaign',
  });
}

export type CampaignDocument = z.input<typeof campaign>;
export type CampaignSettings = z.output<typeof campaign>;
