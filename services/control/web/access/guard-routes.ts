import { hasRole, type Role } from '#lib/api/people';
import { Forbidden } from '#lib/core/refusals';
import { bearerToken, sendUnauthorized } from '#runtime/network/http-problems';
import { RateLimit } from '#runtime/network/rate-limit';
import type { Api, Services } from '../http/api.js';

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

  api.addHook('onRequest', async (request, reply) => {
    const least = request.routeOptions.config.role ?? usualRole([request.method]);
    if (least === 'anyone') return;
    const token = bearerToken(request.headers.authorization);
    const holder = token && (await tokens.holderOf(token));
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
