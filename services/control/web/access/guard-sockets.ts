import type { Server, Socket } from 'socket.io';
import { coalesce } from '#runtime/service/coalesce';
import { bearerToken } from '#runtime/network/http-problems';
import { RateLimit } from '#runtime/network/rate-limit';
import type { Teardown } from '#runtime/service/teardown';
import type { Services } from '../http/api.js';
import { whyForeign } from '../http/browser-guards.js';

/** Milliseconds. A token may be revoked through another replica, so only the database knows. */
const RECHECK_INTERVAL = 1000;

/** Admits sockets that show a known token, and closes them when it ceases to be one. */
export function guardSockets(io: Server, { tokens, env }: Services, teardown: Teardown): void {
  const requests = RateLimit.ofRequests(env.HALOCLINE_RATE_LIMIT);
  io.use((socket, next) => {
    const refusal = whyForeign(socket.handshake.headers, env.HALOCLINE_ORIGINS);
    if (refusal) return next(new Error(refusal));
    socket.use(
      (_, proceed) =>
        void requests.spend(tokenOf(socket)).then(
          () => proceed(),
          () => socket.disconnect(true),
        ),
    );
    tokens.holderOf(tokenOf(socket)).then(
      (holder) =>
        next(holder ? undefined : new Error('Connect with { auth: { token } }, using a known token.')),
      () => next(new Error('The database is not answering.')),
    );
  });

  const recheck = coalesce(async () => {
    const sockets = [...io.sockets.sockets.values()];
    if (sockets.length === 0) return;
    const holders = await tokens.holdersOf(sockets.map(tokenOf));
    for (const socket of sockets) if (!holders.has(tokenOf(socket))) socket.disconnect(true);
  });
  // While the database is down nothing can be revoked, and nothing is sent.
  teardown.every(RECHECK_INTERVAL, () => void recheck().catch(() => undefined));
}

function tokenOf({ handshake }: Socket): string {
  const token: unknown = handshake.auth.token ?? bearerToken(handshake.headers.authorization);
  return typeof token === 'string' ? token : '';
}
