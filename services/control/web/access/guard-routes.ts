import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyRequest } from 'fastify';
import type { Person } from '#lib/api/people';
import { hasRole, type Role } from '#lib/api/roles';
import { Forbidden } from '#lib/core/refusals';
import { bearerToken, sendUnauthorized } from '#runtime/network/http-problems';
import { RateLimit } from '#runtime/network/rate-limit';
import type { Api, Services } from '../http/api.js';

/** Milliseconds for which a halt waits for the database to vouch for its token. */
const PATIENCE = 100;

/** Gives every route added after this a role, and refuses callers who lack it before their body is read. */
export function guardRoutes(api: Api, { tokens, env }: Services): void {
  const requests = RateLimit.ofRequests(env.HALOCLINE_RATE_LIMIT);
  api.decorateRequest('actor', '');
  api.decorateRequest('role', 'viewer');

  api.addHook('onRoute', (route) => {
    const role = route.config?.role ?? usualRole([route.method].flat());
    const described = { 'x-role': role, ...(role === 'anyone' && { security: [] }) };
    route.schema = { ...route.schema, ...described };
  });

  /** The database's word on tokens that were let in without it. */
  const unconfirmed = new WeakMap<FastifyRequest, Promise<Person | undefined>>();
  const holderOf = async (request: FastifyRequest, token: string): Promise<Person | undefined> => {
    const asking = tokens.holderOf(token);
    const remembered = request.routeOptions.config.isHalt && tokens.lastHolderOf(token);
    if (!remembered) return asking;
    const answer = await Promise.race([asking.catch(() => null), sleep(PATIENCE, null)]);
    if (answer === null) unconfirmed.set(request, asking);
    return answer === null ? remembered : answer;
  };
  api.addHook('preHandler', async (request) => {
    const asking = unconfirmed.get(request);
    if (!asking || request.routeOptions.config.isHalt?.(request.body)) return;
    if ((await asking)?.role !== request.role) throw new Forbidden('This token no longer has that role.');
  });

  api.addHook('onRequest', async (request, reply) => {
    const least = request.routeOptions.config.role ?? usualRole([request.method]);
    if (least === 'anyone') return;
    const token = bearerToken(request.headers.authorization);
    const holder = token && (await holderOf(request, token));
    if (!holder) {
      const cause = token ? 'This token is not known, or has expired.' : 'This request has no token.';
      return sendUnauthorized(
        reply,
        `${cause} Send the header "Authorization: Bearer TOKEN", with a token from signing in, the sign-in link or HALOCLINE_ADMIN_TOKEN.`,
      );
    }
    if (!hasRole(holder.role, least))
      throw new Forbidden(`This needs the ${least} role, and ${holder.name} has the ${holder.role} role.`);
    await requests.spend(holder.name);
    request.actor = holder.name;
    request.role = holder.role;
  });
}

function usualRole(methods: string[]): Role {
  return methods.every((method) => method === 'GET' || method === 'HEAD') ? 'viewer' : 'operator';
}
