import { z } from 'zod';

/** An ISO time in a request, as Unix seconds. */
export const instant = z.iso
  .datetime({ offset: true, error: 'must be an ISO 8601 time with a zone, such as 2021-05-27T08:00:00Z.' })
  .transform((time) => Date.parse(time) / 1000);
