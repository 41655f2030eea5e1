import type { FastifyReply, FastifyRequest } from 'fastify';
import { NotFound } from '#lib/fleet/refusals';
import { InputError, messageOf } from '#lib/input-error';
import { platformReport } from '#lib/links/http-link';
import { SyncRequest, SyncResponse } from '#proto/onboard';
import { bearerToken, sendProblem } from '#runtime/http-problems';
import type { HttpServer } from '#runtime/http-server';
import type { Extension, Switchboard } from '../switchboard.js';

const PATH = '/links/v1/campaigns/:campaign/vehicles/:vehicle';
const PROTOBUF = 'application/x-protobuf';

/** Where platforms and onboard agents report, each with its vehicle's token. */
export function platformRoutes(app: HttpServer, switchboard: Switchboard): void {
  const callerOf = ({ params, headers }: FastifyRequest): Extension | undefined => {
    const { campaign, vehicle } = params as Record<string, string>;
    return switchboard.authenticate(campaign, vehicle, bearerToken(headers.authorization) ?? '');
  };
  const onRequest = async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> =>
    callerOf(request)
      ? undefined
      : sendProblem(
          reply.header('www-authenticate', 'Bearer'),
          401,
          "Send this vehicle's own token as a bearer token. Control makes one: POST .../vehicles/{vehicle}/token.",
        );
  // Looked up again, since the campaign's settings may have changed while the body was coming.
  const linkOf = <Type extends 'http' | 'onboard'>(
    request: FastifyRequest,
    type: Type,
  ): [NonNullable<Extension[Type]>, Extension['settle']] => {
    const caller = callerOf(request);
    const link = caller?.[type];
    if (!caller || !link)
      throw new NotFound(`This vehicle has no ${type} link. Add { type: ${type} } to its links.`);
    return [link, caller.settle];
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

function decodeSync(body: unknown): SyncRequest {
  try {
    if (!(body instanceof Uint8Array)) throw new Error(`its type is not ${PROTOBUF}`);
    return SyncRequest.decode(body);
  } catch (error) {
    throw new InputError(`The body is not a SyncRequest: ${messageOf(error)}.`);
  }
}
