import { z } from 'zod';
import { parseDocument, withShortcut } from '#lib/core/schema/problems';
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
import type { Observation } from '#proto/events';
import { isoTime } from './views.js';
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

type Posted = z.output<typeof observationSchema>;

/** A body of at most so many. */
export function observationsSchema(most: number): z.ZodType<{ items: Posted[] }> {
  return withShortcut(strictObject({ items: z.array(observationSchema).max(most) }), (body) => {
    if (!isRecord(body) || Object.keys(body).length !== 1) return undefined;
    if (!Array.isArray(body.items) || body.items.length > most) return undefined;
    const isPlain = plainCheck();
    const read = (item: unknown): Posted | undefined => {
      if (!isRecord(item)) return undefined;
      const { id, platform, time, lat, lon, depth = 0, values, stamp } = item;
      const hasPlainKeys = Object.keys(item).length === 6 + Number('depth' in item) + Number('stamp' in item);
      const seconds = typeof time === 'string' && PLAIN_TIME.test(time) ? Date.parse(time) / 1000 : NaN;
      const reading = { id, platform, time: seconds, lat, lon, depth, values, stamp };
      return hasPlainKeys && isPlain(reading) ? (reading as Posted) : observationSchema.safeParse(item).data;
    };
    const items = body.items.map(read);
    return items.every((item) => item !== undefined) ? { items } : undefined;
  });
}

/** Refuses what the schema would, of readings whose times are Unix seconds. */
export function checkObservations(items: readonly Observation[]): void {
  const isPlain = plainCheck();
  items.forEach((item, k) => {
    if (isPlain(item) && !item.quality) return;
    const time = Math.abs(item.time) < 1e12 ? isoTime(item.time) : String(item.time);
    const findings = item.quality?.findings.map(({ at, ...finding }) => (at ? { ...finding, at } : finding));
    const given = { ...item, time, quality: findings && { findings } };
    if (!observationSchema.safeParse(given).success)
      parseDocument(z.object({ items: z.record(z.string(), observationSchema) }), { items: { [k]: given } });
  });
}

const PLAIN_ID = /^[ -~]{1,200}$/;
const PLAIN_TIME = z.regexes.datetime({ offset: true });
/** The years 1900 to 2286, well inside the schema's. */
const [EARLIEST, LATEST] = [Date.UTC(1900) / 1000, 1e10];

/** Passes an ordinary reading at a tenth of the schema's cost, which it asks about each name only once. */
function plainCheck(): (item: Partial<Record<keyof Observation, unknown>>) => boolean {
  const [platforms, variables] = [new Set<unknown>(), new Set<unknown>()];
  return ({ id, platform, time, lat, lon, depth, values, stamp }) => {
    const isPlaced =
      isIn(time, EARLIEST, LATEST) &&
      isIn(lat, -90, 90) &&
      isIn(lon, -180, 360) &&
      isIn(depth, -100, MAX_DEPTH);
    if (!isPlaced || !(stamp === undefined || isIn(stamp, EARLIEST, LATEST)) || !isRecord(values))
      return false;
    let count = 0;
    for (const key in values)
      if (++count > MAX_VALUES || !isIn(values[key], -1e15, 1e15) || !passes(key, name, variables))
        return false;
    return (
      typeof id === 'string' &&
      PLAIN_ID.test(id) &&
      passes(platform, observationSchema.shape.platform, platforms)
    );
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isIn(value: unknown, low: number, high: number): boolean {
  return typeof value === 'number' && value >= low && value <= high;
}

function passes(value: unknown, schema: z.ZodString, good: Set<unknown>): boolean {
  return good.has(value) || (schema.safeParse(value).success && good.add(value).size > 0);
}
