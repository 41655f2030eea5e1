import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';
import { imcId } from '../imc/settings.js';

export const iridiumSettings = strictObject({
  type: z.literal('iridium'),
  imei: z
    .union(
      [
        z.string().regex(/^\d{15}$/, 'must be 15 digits.'),
        z
          .int()
          .min(1e14)
          .max(1e15 - 1),
      ],
      { error: 'must be 15 digits.' },
    )
    .meta({ title: 'IMEI' }),
  imcId: imcId.meta({ title: 'IMC id' }),
  provider: z
    .enum(['rockblock', 'directip', 'cloudloop-sbd', 'cloudloop-imt'])
    .default('rockblock')
    .describe('Which service carries commands'),
  thing: z
    .string()
    .regex(/^[\w-]{1,64}$/, "must be Cloudloop's id of the modem.")
    .optional()
    .describe("Cloudloop's id of the modem"),
  topic: z
    .union([z.string().regex(/^\w{1,64}$/, 'must be a name such as IMT_TOPIC_RAW.'), z.int().min(0)])
    .optional()
    .describe('For cloudloop-imt. IMT_TOPIC_RAW if left out'),
  dailyBytes: z.int().min(0).default(100_000).describe('Both ways, per UTC day'),
}).refine(({ provider, thing }) => thing !== undefined || !provider.startsWith('cloudloop'), {
  path: ['thing'],
  error: "is needed with Cloudloop: it is the id of the modem's Thing there.",
});

export type IridiumSettings = z.output<typeof iridiumSettings>;
