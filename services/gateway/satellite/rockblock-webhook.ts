import type { KeyObject } from 'node:crypto';
import { jwtVerify } from 'jose';
import { z } from 'zod';
import { parseDocument } from '#lib/core/schema/problems';
import { sendProblem } from '#runtime/network/http-problems';
import type { HttpServer } from '#runtime/network/http-server';
import type { Log } from '#runtime/service/log';
import { isSameSecret } from '#runtime/system/secrets';
import type { DeliverSatellite } from './deliver.js';

/** With neither, every call is refused. */
export interface WebhookTrust {
  secret: string | undefined;
  /** The vendor's, which signs every customer's messages. So the IMEI must be checked too. */
  key: KeyObject | undefined;
}

const delivery = z.object({
  imei: z.coerce.string().regex(/^\d{15}$/, 'must be 15 digits.'),
  momsn: z.coerce.number().int().min(0).max(65_535),
  transmit_time: z
    .string()
    .regex(/^\d\d-\d\d-\d\d \d\d:\d\d:\d\d$/, 'must be YY-MM-DD HH:MM:SS.')
    .transform((text) => Date.parse(`20${text.replace(' ', 'T')}Z`) / 1000)
    .pipe(z.number({ error: 'is not a date.' })),
  data: z
    .string()
    .regex(/^([\da-f]{2})*$/i, 'must be hexadecimal.')
    .default(''),
});

export function rockblockWebhook(
  app: HttpServer,
  deliver: DeliverSatellite,
  trust: WebhookTrust,
  log: Log,
): void {
  app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_, body, done) =>
    done(null, Object.fromEntries(new URLSearchParams(String(body)))),
  );
  const schema = {
    querystring: z.object({ secret: z.string().optional() }),
    body: z.looseObject({ JWT: z.string().optional() }),
  };

  app.post('/links/v1/rockblock', { schema, bodyLimit: 32_768 }, async ({ query, body }, reply) => {
    const fields = await trustedFields(body, query.secret, trust);
    if (!fields) {
      return sendProblem(
        reply,
        401,
        'Give ?secret= as in HALOCLINE_ROCKBLOCK_SECRET, or a JWT that HALOCLINE_ROCKBLOCK_KEY_FILE verifies.',
      );
    }
    const { imei, momsn, transmit_time: time, data } = parseDocument(delivery, fields);
    if (await deliver({ imei, momsn, time, payload: Buffer.from(data, 'hex') })) return { stored: true };
    log.warn(`Refused a RockBLOCK message from IMEI ${imei}, which no vehicle has.`);
    return sendProblem(reply, 403, `No vehicle has the IMEI ${imei}.`);
  });
}

/** A signature covers only the token's claims, so those are used and the body's own fields are not. */
async function trustedFields(
  body: { JWT?: string },
  given: string | undefined,
  { secret, key }: WebhookTrust,
): Promise<object | undefined> {
  if (secret && given && isSameSecret(secret, given)) return body;
  if (!key || !body.JWT) return undefined;
  const verifying = jwtVerify(body.JWT, key, { algorithms: ['RS256'], issuer: 'Rock 7' });
  return verifying.then(
    ({ payload }) => payload,
    () => undefined,
  );
}
