import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import {
  instant,
  latitude,
  longitude,
  MAX_DEPTH,
  MAX_VALUES,
  name,
  quantity,
  text,
} from '#lib/core/schema/values';
import { SOURCE_TESTS } from './vocabulary.js';

/** The time of a reading, as Unix seconds. */
export const timeSchema = instant.refine(
  (time) => time >= Date.UTC(1800) / 1000,
  'must be after the year 1800.',
);

/** A depth sensor reads a little below zero at the surface. */
export const measuredDepth = z.number().min(-100).max(MAX_DEPTH).default(0);

const valuesSchema = z
  .record(name, quantity)
  .refine((values) => Object.keys(values).length <= MAX_VALUES, `must have at most ${MAX_VALUES} values.`);

export const observationSchema = strictObject({
  id: text(200).describe('Unique in the campaign. A repeat is stored once'),
  platform: text(200),
  time: timeSchema,
  stamp: z
    .number()
    .optional()
    .describe(
      "What the vehicle's clock read, in Unix seconds. If time is the same, it is corrected as that vehicle's live readings are",
    ),
  lat: latitude,
  lon: longitude,
  depth: measuredDepth,
  values: valuesSchema,
  quality: strictObject({
    findings: z
      .array(strictObject({ quantity: name, test: z.enum(SOURCE_TESTS), flag: z.literal([3, 4]) }))
      .max(SOURCE_TESTS.length * MAX_VALUES),
  })
    .optional()
    .describe('What its source found: 3 is suspect, and 4 keeps a value out of the models'),
  flags: z.unknown().optional().describe('Ignored, so that what GET returns can be posted'),
  findings: z.unknown().optional().describe('Likewise'),
});
