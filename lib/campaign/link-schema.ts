import { z } from 'zod';
import { strictObject } from '#lib/schema/strict-object';

export const link = strictObject({
  type: z.literal('imc-tcp'),
  host: z.string().regex(/^[\w.:%-]{1,253}$/, 'must be a host name or an IP address, without a scheme.'),
  port: z.int().min(1).max(65_535).default(6006),
  imcId: z
    .int()
    .min(1)
    .max(0xffef)
    .optional()
    .describe("The vehicle's IMC system id. Default: the first to report a position"),
});

export type LinkSettings = z.output<typeof link>;
