import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { NotFound } from '#lib/core/refusals';
import { typeOf } from '#lib/campaign/link-spec';
import { LINK_KINDS } from '#lib/links/registry';
import { bearerToken, sendUnauthorized } from '#runtime/network/http-problems';
import type { HttpServer } from '#runtime/network/http-server';
import { RateLimit } from '#runtime/network/rate-limit';
import { isSameSecret, sha256 } from '#runtime/system/secrets';
import { Unavailable } from '#runtime/service/unavailable';
import type { Gateway } from '../gateway.js';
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
        "Send this vehicle's own token as a bearer token. Control makes one: POST .../vehicles/{vehicle}/token. A finished campaign takes no reports.",
      );
    await calls.spend(leaseName(campaign, vehicle));
    const holder = await switchboard.reach(extension);
    return typeof holder === 'string' ? passOn(holder, request, reply) : undefined;
  };

  app.addContentTypeParser(PROTOBUF, { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  for (const kind of LINK_KINDS) {
    if (!kind.route) continue;
    const [type, { path, body }] = [typeOf(kind), kind.route];
    app.post(
      `${PATH}/${path}`,
      { onRequest, schema: body && { body: z.compile(body) } },
      async (request, reply) => {
        // Looked up again, since the lease or the settings may have changed while the body was coming.
        const { campaign, vehicle } = namesOf(request);
        const station = switchboard.find(campaign, vehicle)?.station;
        if (!station) throw new Unavailable('This vehicle is passing to another gateway. Try again shortly.');
        const link = station.links[type];
        if (!link?.answer)
          throw new NotFound(`This vehicle has no ${type} link. Add { type: ${type} } to its links.`);
        // The caller keeps its data, which leaves our memory to the streams that cannot. A halt comes before that.
        const full = outbox.whyFull();
        if (full && !station.isHalting) throw new Unavailable(full);
        const answer = await link.answer(request.body, station.settleCall);
        return answer instanceof Uint8Array ? reply.type(PROTOBUF).send(Buffer.from(answer)) : answer;
      },
    );
  }
}

function isTokenOf({ state, station }: Extension, token: string): boolean {
  const rehearsed = station?.rehearsalToken;
  return (
    isSameSecret(state.token, sha256(token)) || (rehearsed !== undefined && isSameSecret(rehearsed, token))
  );
}
