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
  provider: z.enum(['rockblock', 'directip']).default('rockblock').describe('Which service carries commands'),
  dailyBytes: z.int().min(0).default(100_000).describe('Both ways, per UTC day'),
});

export type IridiumSettings = z.output<typeof iridiumSettings>;
