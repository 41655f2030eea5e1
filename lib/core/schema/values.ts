import { z } from 'zod';
import { strictObject } from './strict-object.js';

export const MAX_DEPTH = 11_000;
/** Of lists and objects within one another, in JSON or YAML. */
export const MAX_NESTING = 64;
/** Of one reading. */
export const MAX_VALUES = 32;

export const latitude = z.number().min(-90).max(90).describe('WGS84 degrees north');
export const longitude = z.number().min(-180).max(360).describe('WGS84 degrees east');
export const latLon = strictObject({ lat: latitude, lon: longitude });
export const depth = z.number().min(0).max(MAX_DEPTH).describe('Metres, positive down');
export const metres = z.number().positive().max(1e8);
export const bearing = z.number().min(-360).max(360).describe('Degrees clockwise from north');

/** Bounded so that sums of squares stay finite. */
export const quantity = z.number().min(-1e15).max(1e15);

/** Safe as it stands in a URL path and a file name. */
export const name = z
  .string()
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{N}._-]{0,63}$/u,
    'use up to 64 letters, digits, ".", "_" or "-", starting with a letter or digit',
  );

/** PostgreSQL cannot store NUL, nor half of a surrogate pair. */
export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .min(1)
    .max(maxLength)
    .regex(/^[^\0\p{Cs}]*$/u, 'must be Unicode text without NUL');
}

export const isoText = z.iso.datetime({
  offset: true,
  error: 'must be an ISO 8601 time with a zone, such as 2021-05-27T08:29:00Z.',
});

/** ISO 8601 text, read as Unix seconds. */
export const instant = isoText
  .transform((time) => Date.parse(time) / 1000)
  // A zone can carry a time into a year that has no four digits.
  .refine(
    (time) => time >= Date.parse('0001-01-02') / 1000 && time < Date.parse('9999-12-31') / 1000,
    'must lie between the years 1 and 9999.',
  );

export const host = z
  .string()
  .regex(/^[\w.:%-]{1,253}$/, 'must be a host name or an IP address, without a scheme.');
export const port = z.int().min(1).max(65_535);
