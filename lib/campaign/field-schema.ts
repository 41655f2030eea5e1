import { z } from 'zod';
import { SPLINES } from '#lib/field/gmrf/spline-fields';
import { KERNEL_NAMES } from '#lib/field/kernel';
import { LIKELIHOOD_NAMES } from '#lib/field/likelihood';
import { strictObject } from '#lib/schema/strict-object';
import { metres, quantity, text } from '#lib/schema/values';
import { surfaceForms } from './surface-schema.js';

const seconds = z.number().positive().max(1e12);
const splineWeights = z.array(z.number().min(-1e6).max(1e6)).length(SPLINES);

export const spdeWeights = strictObject({
  logKappa2: splineWeights,
  logGamma: splineWeights,
  vx: splineWeights,
  vy: splineWeights,
  vz: splineWeights,
  rho1: splineWeights,
  rho2: splineWeights,
});

export const field = strictObject({
  model: z.enum(['grid', 'points', 'gmrf']).default('grid'),
  unit: text(32).optional(),
  likelihood: z
    .enum(LIKELIHOOD_NAMES)
    .default('gaussian')
    .describe('With lognormal and poisson, sd and noise are of the logarithm'),
  floor: quantity
    .positive()
    .optional()
    .describe('Smaller values count as this one, where a logarithm is taken'),
  prior: z.union([z.literal('estimate'), ...surfaceForms], {
    error: 'must be a number, estimate, { file: NAME.csv } or { plume: ... }.',
  }),
  covariance: strictObject({
    kernel: z.enum(KERNEL_NAMES).default('matern32'),
    timeKernel: z.enum(KERNEL_NAMES).default('exponential'),
    separable: z.boolean().default(false),
    sd: z.number().min(1e-15).max(1e15),
    range: strictObject({
      lateral: metres.optional(),
      depth: metres.optional(),
      time: seconds.optional(),
    }).describe('Distances at which correlation falls to 0.05. One left out means no decay along that axis'),
  }),
  spde: spdeWeights
    .optional()
    .describe("For gmrf: spline weights, in place of the covariance's sd and ranges in space"),
  noise: z
    .number()
    .min(0)
    .max(1e15)
    .optional()
    .describe('Standard deviation of one pass through a cell, or with points of one reading'),
  maxPoints: z
    .int()
    .min(20)
    .max(8000)
    .optional()
    .describe('Readings or passes kept apart. Default: 2000 for points, otherwise 600'),
  threshold: quantity.optional(),
  accept: strictObject({
    depth: strictObject({ min: quantity.optional(), max: quantity.optional() }),
  }).optional(),
});
export type FieldSettings = z.output<typeof field>;
