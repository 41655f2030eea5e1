import { z } from 'zod';
import { CONTROL_MODES } from '#lib/api/vocabulary';
import { strategyOptions } from '#lib/planning/strategies/registry';
import { strictObject } from '#lib/core/schema/strict-object';
import { MAX_DEPTH, latLon, metres, name } from '#lib/core/schema/values';
import type { LinkSettings, LinkSpec } from './link-spec.js';

const USUAL_STRATEGY = { name: 'lookahead' } as const;

/** Stands in for the kinds of link, which a campaign is handed. */
const link: z.ZodType<LinkSettings, LinkSettings> = z.never();

const linkKeys = (
  schema: typeof link,
): { link: z.ZodOptional<typeof link>; links: z.ZodOptional<z.ZodArray<typeof link>> } => ({
  link: schema.optional(),
  links: z.array(schema).min(1).max(8).optional().describe('Instead of link, in order of preference'),
});

export const vehicle = strictObject({
  name,
  kind: z.enum(['auv', 'asv']).default('auv'),
  speed: z.number().min(0.05).max(30),
  start: latLon.optional().describe('Default: the northernmost node'),
  end: z
    .union([z.literal('start'), latLon], { error: 'must be start, or { lat, lon }.' })
    .optional()
    .describe('Where it returns to within its budget. Without one, it stops where that runs out'),
  budget: strictObject({
    distance: metres.optional().describe('Through the water'),
    time: z.number().positive().max(1e7).optional().describe('Seconds from its launch'),
  })
    .refine(({ distance, time }) => distance ?? time, 'needs a distance, a time, or both.')
    .describe('For one sortie'),
  sensors: z.array(name).min(1).optional().describe('The fields that it measures. Default: all'),
  turnRadius: z
    .number()
    .min(0)
    .max(1000)
    .default(0)
    .describe('Its waypoints keep twice this from every edge'),
  maxDepth: z.number().min(0).max(MAX_DEPTH).optional().describe('Default: 100 m for an auv, 0 for an asv'),
  maxPitch: z.number().min(1).max(80).default(15).describe('Degrees'),
  surfaceEvery: z.number().min(30).max(86_400).optional().describe('The longest planned dive, in seconds'),
  ...linkKeys(link),
  control: z.enum(CONTROL_MODES).default('approve'),
  strategy: strategyOptions.default(USUAL_STRATEGY),
});

export function vehicleWith(kinds: readonly LinkSpec[], strategy: typeof strategyOptions): typeof vehicle {
  const [first, ...rest] = kinds.map(({ schema }) => schema);
  return strictObject({
    ...vehicle.shape,
    ...linkKeys(z.discriminatedUnion('type', [first, ...rest]) as typeof link),
    strategy: strategy.default(USUAL_STRATEGY),
  });
}

export type VehicleSettings = z.output<typeof vehicle>;
