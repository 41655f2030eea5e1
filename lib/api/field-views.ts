// The JSON of a field's upkeep: its status, refits and rejections.
import { z } from 'zod';
import { noise, ranges, spread } from '#lib/field/parameter-schema';
import { strictObject } from '#lib/core/schema/strict-object';
import { quantity } from '#lib/core/schema/values';
import { time } from './view-parts.js';

const signed = z.object({ actor: z.string(), time });

export const fieldParameters = strictObject({
  covariance: strictObject({ sd: spread, range: ranges }),
  noise: noise.optional(),
  prior: quantity.optional().describe('Only for a field whose prior is a number'),
});

const skill = z.object({
  count: z.number(),
  rmse: z.number(),
  coverage: z.number().describe('The share of readings inside their 90% interval'),
  logScore: z.number().describe('The mean negative log predictive density. Smaller is better'),
});

const check = skill
  .extend({ verdict: z.enum(['unknown', 'sound', 'overconfident']) })
  .nullable()
  .describe('On the latest readings, each predicted from earlier ones. Null before any');

export const fieldStatusView = z.object({
  field: z.string(),
  model: z.string(),
  seq: z.number(),
  rebuilding: z.boolean().describe('Whether planners are using models from before a change'),
  snapshotSeq: z.number().describe('The journal position that a restart would go on from'),
  parameters: fieldParameters.describe('With auto, those of the one kernel that is most like it'),
  learnt: z
    .object({
      isFitted: z.boolean().describe('False while its ranges are first guesses'),
      reach: ranges.describe('Metres and seconds over which a reading removes half of the variance'),
      priorError: z
        .object({ bias: z.number(), rms: z.number() })
        .nullable()
        .describe('Readings less the prior. Null without a prior or a reading'),
      sentences: z.array(z.string()).describe('All this, and the check, in plain words'),
    })
    .nullable()
    .describe('What auto has found out. Null for a field that is given its parameters'),
  check,
  reference: z.string().nullable(),
  platforms: z.array(
    z.object({
      name: z.string(),
      check,
      bias: z
        .object({
          offset: z.number(),
          gain: z.number(),
          offsetError: z.number(),
          gainError: z.number().nullable().describe('Null where the data cannot tell the gain'),
          corrected: z.boolean(),
        })
        .nullable()
        .describe(
          'It reads gain × reference + offset. Null for the reference, and until it meets a compared platform',
        ),
    }),
  ),
});

const assessment = z.object({ parameters: fieldParameters, skill, logLikelihood: z.number() });

export const refitView = z.object({
  id: z.string(),
  field: z.string(),
  method: z.string().describe('auto for one that the field made by itself'),
  stage: z.string().describe('running, ready, failed, accepted or discarded'),
  progress: z.number().nullable().describe('From 0 to 1, while it runs'),
  before: assessment.nullable(),
  after: assessment.nullable(),
  variogram: z
    .array(
      z.object({
        lag: z.number(),
        pairs: z.number(),
        observed: z.number(),
        before: z.number(),
        after: z.number(),
      }),
    )
    .describe('Semivariance by horizontal lag: of the readings, and as each set of parameters expects it'),
  history: z.array(signed.extend({ stage: z.string(), reason: z.string() })),
});

export const rejectionView = signed.extend({
  id: z.string(),
  platform: z.string(),
  field: z.string().nullable().describe('Null for every field'),
  from: time,
  to: time,
  reason: z.string(),
  lifted: signed.nullable(),
});

export type FieldStatusView = z.infer<typeof fieldStatusView>;
export type RefitView = z.infer<typeof refitView>;
export type RejectionView = z.infer<typeof rejectionView>;
