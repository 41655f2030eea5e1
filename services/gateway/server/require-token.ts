import type { FastifyReply, FastifyRequest } from 'fastify';
import { bearerToken, sendUnauthorized } from '#runtime/network/http-problems';
import { isSameSecret } from '#runtime/system/secrets';

/** A hook that admits one token, which `setting` names. Where that is not set, it admits nobody. */
export function requireToken(
  token: string | undefined,
  setting: string,
): (request: FastifyRequest, reply: FastifyReply) => Promise<unknown> {
  return async ({ headers }, reply) =>
    token && isSameSecret(token, bearerToken(headers.authorization) ?? '')
      ? undefined
      : sendUnauthorized(
          reply,
          `Send the gateway's ${setting} as a bearer token${token ? '' : '. It has none set'}.`,
        );
}
