// Cloudloop's LingoMO: a message from a modem, as JSON.
import { z } from 'zod';
import { fingerprint } from '#lib/core/bytes/fingerprint';

const part = z.coerce.number().int().min(0).max(9999);
/** UTC. A part that is 0 may be left out. */
const moment = z
  .object({
    year: part,
    month: part,
    day: part,
    hour: part.default(0),
    minute: part.default(0),
    second: part.default(0),
  })
  .transform(
    ({ year, month, day, hour, minute, second }) =>
      Date.UTC(year, month - 1, day, hour, minute, second) / 1000,
  );
const name = z.coerce.string().optional();

const names = z.object({
  identity: z.object({ hardware: z.object({ imei: name }).optional(), identifier: name }),
  sbd: z.object({ imei: name }).optional(),
});

export function isLingo(body: object): boolean {
  return 'identity' in body;
}

export function imeiInLingo(body: unknown): string | undefined {
  const { sbd, identity } = names.safeParse(body).data ?? {};
  return [sbd?.imei, identity?.hardware?.imei, identity?.identifier].find((each) =>
    /^\d{15}$/.test(each ?? ''),
  );
}

/** A message by IMT has no sequence number that is documented, so its id stands for one. */
export const lingoMessage = z
  .looseObject({
    id: z.string(),
    receivedAt: moment,
    sbd: z
      .looseObject({ momsn: z.coerce.number().int().min(0).default(0), sessionAt: moment.optional() })
      .optional(),
    message: z.base64('must be Base64.').default(''),
  })
  .refine((body) => imeiInLingo(body), { path: ['identity'], error: 'names no IMEI of 15 digits.' })
  .transform((body) => ({
    imei: imeiInLingo(body) ?? '',
    momsn: body.sbd?.momsn ?? Number.parseInt(fingerprint(body.id).slice(-12), 16),
    time: body.sbd?.sessionAt ?? body.receivedAt,
    payload: Uint8Array.from(atob(body.message), (character) => character.charCodeAt(0)),
  }));
