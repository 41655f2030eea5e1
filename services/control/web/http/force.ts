import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';

type Query = z.ZodObject<
  { force: z.ZodOptional<z.ZodEnum<{ true: 'true'; false: 'false' }>> },
  z.core.$strict
>;
type Body = z.ZodObject<{ force: z.ZodOptional<z.ZodBoolean> }, z.core.$strict>;

/** For a route that needs no body, and can be forced by its query or by one. */
export function forceSchema(meaning: string): {
  querystring: Query;
  body: z.ZodOptional<z.ZodNullable<Body>>;
} {
  return {
    querystring: strictObject({ force: z.enum(['true', 'false']).optional().describe(meaning) }),
    body: strictObject({ force: z.boolean().optional().describe(meaning) }).nullish(),
  };
}

export function isForced({ query, body }: { query: z.output<Query>; body?: z.output<Body> | null }): boolean {
  return query.force === 'true' || body?.force === true;
}
