import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres, name, quantity } from '#lib/core/schema/values';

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
});

export const qualitySchema = z
  .record(name, tests)
  .describe('Per quantity, thresholds that replace the defaults');
export type QualitySettings = z.output<typeof qualitySchema>;

type Tests = z.output<typeof tests>;
export type Limits = { [Test in keyof Tests]?: Exclude<Tests[Test], false> };

const STUCK = { suspect: 120, fail: 900 };

/**
 * Wide enough for an estuary. In the Nidelva plume a good CTD shows spikes of 4.1 in salinity and 1.4 °C, and
 * steps of 8.4 and 2.6 °C in a second. A front is fast change, so by default that is never more than suspect.
 */
export const DEFAULT_LIMITS = new Map<string, Limits>([
  [
    'salinity',
    {
      grossRange: { suspect: [2, 41], fail: [0, 45] },
      spike: { suspect: 3, fail: 6 },
      rateOfChange: { suspect: 5 },
      flatLine: STUCK,
    },
  ],
  [
    'temperature',
    {
      grossRange: { suspect: [-2, 35], fail: [-2.5, 40] },
      spike: { suspect: 1.5, fail: 4 },
      rateOfChange: { suspect: 2 },
      flatLine: STUCK,
    },
  ],
  // Optical sensors read a little below zero in clear water, and patches are real.
  [
    'chlorophyll',
    {
      grossRange: { suspect: [-0.1, 100], fail: [-5, 500] },
      spike: { suspect: 20 },
      rateOfChange: { suspect: 20 },
      flatLine: { suspect: 900 },
    },
  ],
  [
    'turbidity',
    {
      grossRange: { suspect: [-0.1, 1000], fail: [-5, 4000] },
      spike: { suspect: 100 },
      flatLine: { suspect: 900 },
    },
  ],
  ['conductivity', { grossRange: { fail: [0, 90] } }],
]);

const EVERY_QUANTITY: Limits = { location: { suspect: 500_000 } };

/** A campaign's thresholds over the defaults, one by one. */
export function limitsFor(settings: QualitySettings, measured: string): Limits {
  const defaults: Record<string, object | undefined> = { ...EVERY_QUANTITY, ...DEFAULT_LIMITS.get(measured) };
  const changes = Object.entries(Object.hasOwn(settings, measured) ? settings[measured] : {}).map(
    ([key, given]) => [key, given === false ? undefined : { ...defaults[key], ...given }] as const,
  );
  return { ...defaults, ...Object.fromEntries(changes) };
}
