// What many views are made of. They describe answers, so they set no limits.
import { z } from 'zod';

export const time = z.string().meta({ format: 'date-time' });
export const latLon = z.object({ lat: z.number(), lon: z.number() });
export const position = latLon.extend({ depth: z.number() });
export const column = z.array(z.number());
