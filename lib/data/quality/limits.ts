import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres, name, quantity, text } from '#lib/core/schema/values';

const span = z.tuple([quantity, quantity]).refine(([low, high]) => low <= high, 'must be [least, greatest].');
const positive = quantity.positive();
const duration = z.number().positive().max(86_400);

/** A test's thresholds, or false to turn it off. */
function test<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodOptional<z.ZodUnion<readonly [z.ZodLiteral<false>, z.ZodObject<Shape, z.core.$strict>]>> {
  return z
    .union([z.literal(false), strictObject(shape)], {
      error: 'must be thresholds such as { suspect, fail }, or false.',
    })
    .optional();
}

const tests = strictObject({
  grossRange: test({ suspect: span.optional(), fail: span.optional() }),
  location: test({ suspect: metres.optional(), fail: metres.optional() }).describe(
    "Metres from the boundary's first point",
  ),
  spike: test({ suspect: positive.optional(), fail: positive.optional() }).describe('Beyond both neighbours'),
  rateOfChange: test({ suspect: positive.optional(), fail: positive.optional() }).describe('Change a second'),
  flatLine: test({
    suspect: duration.optional(),
    fail: duration.optional(),
    tolerance: quantity.min(0).optional(),
  }).describe('Seconds without a change beyond the tolerance'),
  wild: test({ fail: positive.optional() }).describe(
    "The prior's standard deviations, from it and from its neighbours",
  ),
  air: test({}).describe('Fails what was read out of the water'),
  responseTime: z
    .union([duration, z.record(text(200), duration)], {
      error: 'must be seconds, or seconds for each platform.',
    })
    .optional()
    .describe('Seconds in which the sensor makes 63% of a step. Its values are mapped where they stand for'),
});

export const qualitySchema = z
  .record(name, tests)
  .describe('Per quantity, thresholds that replace the defaults');
export type QualitySettings = z.output<typeof qualitySchema>;

type Tests = z.output<typeof tests>;
export type Limits = { [Test in keyof Tests]?: Exclude<Tests[Test], false> };
