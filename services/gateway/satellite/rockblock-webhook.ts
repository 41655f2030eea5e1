import type { KeyObject } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { jwtVerify } from 'jose';
import { z } from 'zod';
import { parseDocument } from '#lib/core/schema/problems';
import type { SatelliteMessage } from '#lib/links/link';
import { imeiInLingo, isLingo, lingoMessage } from '#lib/protocols/iridium/lingo';
import { sendProblem } from '#runtime/network/http-problems';
import type { HttpServer } from '#runtime/network/http-server';
import { isSameSecret } from '#runtime/system/secrets';
import type { DeliverSatellite } from './deliver.js';
import type { Refusals } from './refusals.js';

/** A message by IMT may have 100 kB, in Base64. */
const BODY_LIMIT = 512 * 1024;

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

/** Ground Control's deliveries: Cloudloop's Lingo, and RockBLOCK's older form and JSON. */
export function rockblockWebhook(
  app: HttpServer,
  deliver: DeliverSatellite,
  trust: WebhookTrust,
  refusals: Pick<Refusals, 'note'>,
): void {
  app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_, body, done) =>
    done(null, Object.fromEntries(new URLSearchParams(String(body)))),
  );
  const schema = {
    querystring: z.object({ secret: z.string().optional() }),
    body: z.looseObject({ JWT: z.string().optional() }),
  };

  const trusted = new WeakSet<FastifyRequest>();
  // As a hook, it also sees what is refused before the handler, such as a body that is not JSON.
  const onSend = (request: FastifyRequest, reply: FastifyReply, payload: unknown): Promise<unknown> => {
    if (reply.statusCode < 400) return Promise.resolve(payload);
    const { detail } = JSON.parse(String(payload)) as { detail: string };
    const imei =
      imeiInLingo(request.body) ?? delivery.pick({ imei: true }).safeParse(request.body).data?.imei;
    const isTrusted =
      trusted.has(request) || hasSecret(schema.querystring.safeParse(request.query).data?.secret, trust);
    const message = `A delivery from ${imei ? `IMEI ${imei}` : 'Ground Control'} was refused with ${reply.statusCode}. ${detail.slice(0, 300)}`;
    refusals.note({ imei, isTrusted, message });
    return Promise.resolve(payload);
  };

  app.post('/links/v1/rockblock', { schema, bodyLimit: BODY_LIMIT, onSend }, async (request, reply) => {
    const fields = await trustedFields(request.body, request.query.secret, trust);
    if (!fields) {
      return sendProblem(
        reply,
        401,
        'Give ?secret= as in HALOCLINE_ROCKBLOCK_SECRET, or a JWT that HALOCLINE_ROCKBLOCK_KEY_FILE verifies.',
      );
    }
    trusted.add(request);
    const message = isLingo(fields) ? parseDocument(lingoMessage, fields) : fromRockblock(fields);
    if (await deliver(message)) return { stored: true };
    return sendProblem(reply, 403, `No vehicle has the IMEI ${message.imei}.`);
  });
}

function fromRockblock(fields: object): SatelliteMessage {
  const { imei, momsn, transmit_time: time, data } = parseDocument(delivery, fields);
  return { imei, momsn, time, payload: Buffer.from(data, 'hex') };
}

function hasSecret(given: string | undefined, { secret }: WebhookTrust): boolean {
  return Boolean(secret && given && isSameSecret(secret, given));
}

/** A signature covers only the token's claims, so those are used and the body's own fields are not. */
async function trustedFields(
  body: { JWT?: string },
  given: string | undefined,
  trust: WebhookTrust,
): Promise<object | undefined> {
  if (hasSecret(given, trust)) return body;
  const { key } = trust;
  if (!key || !body.JWT) return undefined;
  const verifying = jwtVerify(body.JWT, key, { algorithms: ['RS256'], issuer: 'Rock 7' });
  return verifying.then(
    ({ payload }) => payload,
    () => undefined,
  );
}
