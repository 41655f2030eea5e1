import type { FastifyReply, FastifyRequest } from 'fastify';
import { NotFound } from '#lib/core/refusals';
import { InputError, messageOf } from '#lib/core/input-error';
import { platformReport } from '#lib/links/http/http-link';
import { SyncRequest, SyncResponse } from '#proto/onboard';
import { bearerToken, sendUnauthorized } from '#runtime/network/http-problems';
import type { HttpServer } from '#runtime/network/http-server';
import { RateLimit } from '#runtime/network/rate-limit';
import { isSameSecret, sha256 } from '#runtime/system/secrets';
import { Unavailable } from '#runtime/service/unavailable';
import type { Gateway } from '../gateway.js';
import type { Station } from '../station.js';
import { type Extension, leaseName } from '../switchboard.js';
import { passOn } from './peer.js';

const PATH = '/links/v1/campaigns/:campaign/vehicles/:vehicle';
const PROTOBUF = 'application/x-protobuf';

/** Where platforms and onboard agents report, each with its vehicle's token. */
export function platformRoutes(app: HttpServer, { switchboard, outbox, env }: Gateway): void {
  const calls = RateLimit.ofRequests(env.HALOCLINE_RATE_LIMIT);
  const namesOf = ({ params }: FastifyRequest): { campaign: string; vehicle: string } =>
    params as { campaign: string; vehicle: string };

  const onRequest = async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    const { campaign, vehicle } = namesOf(request);
    const extension = switchboard.find(campaign, vehicle);
    if (!extension && switchboard.isLoading(campaign))
      throw new Unavailable('The gateway is still reading its campaigns. Try again shortly.');
    // The same answer for a wrong token as for an unknown vehicle.
    if (!extension || !isTokenOf(extension, bearerToken(request.headers.authorization) ?? ''))
      return sendUnauthorized(
        reply,
        "Send this vehicle's own token as a bearer token. Control makes one: POST .../vehicles/{vehicle}/token.",
      );
    await calls.spend(leaseName(campaign, vehicle));
    const holder = await switchboard.reach(extension);
    return typeof holder === 'string' ? passOn(holder, request, reply) : undefined;
  };

  // Looked up again, since the lease or the settings may have changed while the body was coming.
  const linkOf = <Type extends 'http' | 'onboard'>(
    request: FastifyRequest,
    type: Type,
  ): [NonNullable<Station['called'][Type]>, Station['settle']] => {
    const { campaign, vehicle } = namesOf(request);
    const station = switchboard.find(campaign, vehicle)?.station;
    if (!station) throw new Unavailable('This vehicle is passing to another gateway. Try again shortly.');
    const link = station.called[type];
    if (!link) throw new NotFound(`This vehicle has no ${type} link. Add { type: ${type} } to its links.`);
    // The caller keeps its data, which leaves our memory to the streams that cannot.
    const full = outbox.whyFull();
    if (full) throw new Unavailable(full);
    return [link, station.settle];
  };

  app.post(`${PATH}/report`, { onRequest, schema: { body: platformReport } }, (request) => {
    const [link, settle] = linkOf(request, 'http');
    return link.answerReport(request.body, settle);
  });

  app.addContentTypeParser(PROTOBUF, { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  app.post(`${PATH}/sync`, { onRequest }, async (request, reply) => {
    const [link, settle] = linkOf(request, 'onboard');
    const response = await link.answerSync(decodeSync(request.body), settle);
    return reply.type(PROTOBUF).send(Buffer.from(SyncResponse.encode(response).finish()));
  });
}

function isTokenOf({ state, station }: Extension, token: string): boolean {
  const rehearsed = station?.rehearsalToken;
  return (
    isSameSecret(state.token, sha256(token)) || (rehearsed !== undefined && isSameSecret(rehearsed, token))
  );
}

function decodeSync(body: unknown): SyncRequest {
  try {
    if (!(body instanceof Uint8Array)) throw new Error(`its type is not ${PROTOBUF}`);
    return SyncRequest.decode(body);
  } catch (error) {
    throw new InputError(`The body is not a SyncRequest: ${messageOf(error)}.`);
  }
}
