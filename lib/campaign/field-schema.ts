import { z } from 'zod';
import { SIDES } from '#lib/field/advection/advection';
import { tuning } from '#lib/field/auto/tuning';
import { MAX_TERMS, termKeys } from '#lib/field/composing/term-schema';
import { SPLINES } from '#lib/field/gmrf/spline-fields';
import { KERNEL_NAMES, type KernelName } from '#lib/field/kernel';
import { LIKELIHOOD_NAMES } from '#lib/field/likelihood';
import { noise, ranges, spread } from '#lib/field/parameter-schema';
import type { AddedKernel, Additions } from '#lib/planning/plugins/additions';
import { fileKeys } from '#lib/core/schema/file-keys';
import { strictObject } from '#lib/core/schema/strict-object';
import { depth, quantity, text } from '#lib/core/schema/values';
import { fileSurface, surfaceForms } from './surface-schema.js';

const splineWeights = z.array(z.number().min(-1e6).max(1e6)).length(SPLINES);

const readings = strictObject({
  readings: z
    .array(strictObject({ ...fileKeys, variable: fileSurface.shape.variable }))
    .min(1)
    .max(100)
    .describe('Files of casts or other readings, which need not cover the area'),
});

const spdeWeights = strictObject({
  logKappa2: splineWeights,
  logGamma: splineWeights,
  vx: splineWeights,
  vy: splineWeights,
  vz: splineWeights,
  rho1: splineWeights,
  rho2: splineWeights,
  logNoisePrecision: z
    .number()
    .min(-60)
    .max(60)
    .optional()
    .describe('Gives the noise, if the field has none'),
});

const profile = strictObject({
  profile: z
    .array(
      strictObject({
        depth,
        value: quantity,
        hour: z.number().min(0).max(24).optional().describe('Of the day, in UTC'),
      }),
    )
    .min(1)
    .max(2000),
});

const velocity = z.number().min(-10).max(10);
const advection = strictObject({
  currents: z.union([strictObject({ east: velocity, north: velocity }), fileSurface], {
    error: 'must be { east, north } in metres a second, or { file: NAME.nc }.',
  }),
  diffusion: z.number().min(0).max(1e4).default(0.1).describe('Square metres a second'),
  damping: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe('The rate, per second, of return to the prior. Default: from the time range'),
  processNoise: z
    .number()
    .min(0)
    .max(1e3)
    .optional()
    .describe("The share of the prior's covariance added each hour. Default: from the time range"),
  step: z.number().min(10).max(86_400).default(300).describe('Seconds'),
  inflow: z
    .array(z.enum(SIDES))
    .default([...SIDES])
    .describe('The sides of the area that are open'),
  start: fileSurface.shape.time.describe(
    'The time that the prior describes. Default: that of the first reading',
  ),
});

type KernelKey = z.ZodDefault<z.ZodType<KernelName, KernelName>>;

function kernelKeys(added: readonly AddedKernel[]): Record<'kernel' | 'timeKernel', KernelKey> {
  const oneOf = (kernels: readonly AddedKernel[]): z.ZodType<KernelName, KernelName> =>
    z.enum([...KERNEL_NAMES, ...kernels.map(({ name }) => name as KernelName)], {
      error: ({ input }) =>
        added.some(({ name }) => name === input)
          ? `${String(input)} is not positive definite in space. It can only be a timeKernel.`
          : undefined,
    });
  return {
    kernel: oneOf(added.filter(({ isForTimeOnly }) => !isForTimeOnly)).default('matern32'),
    timeKernel: oneOf(added).default('exponential'),
  };
}

const oneKernel = strictObject({
  ...kernelKeys([]),
  separable: z.boolean().default(false),
  sd: spread,
  sdScale: z
    .union([z.literal('prior'), ...surfaceForms, profile], {
      error: 'must be prior, { file: NAME.csv } or { profile: ... }.',
    })
    .optional()
    .describe("Multiplies sd from place to place. prior is the sd over the time steps of the prior's file"),
  range: ranges,
});

const term = strictObject({ ...oneKernel.shape, ...termKeys });
export type TermSettings = z.output<typeof term>;

const auto = strictObject({
  auto: strictObject({
    variesWith: z
      .array(z.enum(['depth', 'time']))
      .optional()
      .describe('Besides east and north. Default: both, and neither for bathymetry'),
    start: tuning.optional().describe('What halocline fit learnt. It holds until a refit predicts better'),
  }),
});

const sum = strictObject({ sum: z.array(term).min(1).max(MAX_TERMS) });
const forms = z.union([z.literal('auto'), oneKernel, auto, sum]);

/** A plug-in's covariance is read as its sum, which keeps its name beside it. */
function covarianceWith({ kernels, covariances }: Additions): z.ZodDefault<typeof forms> {
  const keys = kernelKeys(kernels);
  const terms = z
    .array(strictObject({ ...term.shape, ...keys }))
    .min(1)
    .max(MAX_TERMS);
  const added = covariances.map(({ name, sum }) => z.literal(name).transform(() => ({ name, sum })));
  const words = ['auto', ...covariances.map(({ name }) => name)].join(', ');
  const all = z.union(
    [
      z.literal('auto'),
      strictObject({ ...oneKernel.shape, ...keys }),
      auto,
      strictObject({ sum: terms }),
      ...added,
    ],
    { error: `must be ${words}, { sd, range } or { sum: [...] }.` },
  );
  return (all as unknown as typeof forms).default('auto').describe('auto tunes itself to the readings');
}

/** Of a simulated sea, which is drawn and so cannot be tuned. */
export const drawnCovariance = z.union([oneKernel, sum]);

export const threshold = z.union(
  [
    quantity,
    strictObject({
      quantile: z
        .number()
        .gt(0)
        .lt(1, 'is a share, between 0 and 1. For the highest tenth, write 0.9.')
        .describe('The share of the map that lies below the threshold'),
    }),
  ],
  { error: 'must be a number, or { quantile: 0.9 }.' },
);

/** Either, or neither. */
export function thresholdIn({ threshold: given }: Pick<FieldSettings, 'threshold'>): {
  value?: number;
  quantile?: number;
} {
  return typeof given === 'number' ? { value: given } : { ...given };
}

export const field = strictObject({
  model: z.enum(['grid', 'points', 'gmrf', 'advection']).default('grid'),
  unit: text(32).optional(),
  likelihood: z
    .enum(LIKELIHOOD_NAMES)
    .default('gaussian')
    .describe('With lognormal and poisson, sd and noise are of the logarithm'),
  floor: quantity
    .positive()
    .optional()
    .describe('Smaller values count as this one, where a logarithm is taken'),
  prior: z
    .union([z.literal('estimate'), ...surfaceForms, profile, readings], {
      error:
        'must be a number, estimate, { profile: ... }, { file: NAME.csv }, { readings: ... } or { plume: ... }.',
    })
    .default('estimate'),
  calibration: strictObject({ ...fileKeys, perLayer: z.boolean().default(false) })
    .optional()
    .describe('A pre-survey, which is regressed on the prior'),
  covariance: forms.default('auto'),
  spde: spdeWeights
    .optional()
    .describe("For gmrf: spline weights, in place of the covariance's sd and ranges in space"),
  noise: noise.optional(),
  maxPoints: z
    .int()
    .min(20)
    .max(8000)
    .optional()
    .describe('Readings or passes kept apart. Default: 2000 for points, otherwise 600'),
  advection: advection.optional(),
  reference: text(200)
    .optional()
    .describe('The platform whose sensor is taken to be right. Default: the first to report'),
  threshold: threshold.optional(),
  accept: strictObject({
    depth: strictObject({ min: quantity.optional(), max: quantity.optional() }),
  }).optional(),
});
export type FieldSettings = z.output<typeof field>;

export function fieldWith(additions: Additions): typeof field {
  return strictObject({ ...field.shape, covariance: covarianceWith(additions) });
}

/** The kernels that a field's settings spell out. `auto` has none. */
export function termsOf({ covariance }: Pick<FieldSettings, 'covariance'>): TermSettings[] {
  if (covariance === 'auto' || 'auto' in covariance) return [];
  return 'sum' in covariance ? covariance.sum : [covariance];
}
