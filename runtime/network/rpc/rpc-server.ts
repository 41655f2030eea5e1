import { setTimeout as sleep } from 'node:timers/promises';
import {
  type CompatServiceDefinition,
  createServer,
  ServerError,
  type ServiceImplementation,
  Status,
} from 'nice-grpc';
import { ServerCredentials } from '@grpc/grpc-js';
import { InputError, messageOf } from '#lib/core/input-error';
import { isSameSecret } from '#runtime/system/secrets';
import { hostAndPort } from '#lib/links/network';
import { freePort } from '#runtime/system/ports';
import type { Closable } from '#runtime/service/teardown';
import type { Tls } from '../tls.js';

/** Milliseconds that calls in hand get to finish. */
const GRACE = 2000;

export interface Endpoint {
  host: string;
  port: number;
  tls?: Tls;
}

/** Serves callers that show the service token. */
export async function serveRpc<Service extends CompatServiceDefinition>(
  definition: Service,
  implementation: ServiceImplementation<Service>,
  { host, port, tls }: Endpoint,
  token: string,
): Promise<Closable> {
  const server = createServer({ 'grpc.enable_channelz': 0 }).use(async function* (call, context) {
    if (!isSameSecret(context.metadata.get('authorization') ?? '', `Bearer ${token}`)) {
      throw new ServerError(Status.UNAUTHENTICATED, 'Give every service the same HALOCLINE_SERVICE_TOKEN.');
    }
    try {
      return yield* call.next(call.request, context);
    } catch (error) {
      if (error instanceof ServerError) throw error;
      throw new ServerError(
        error instanceof InputError ? Status.INVALID_ARGUMENT : Status.UNAVAILABLE,
        messageOf(error),
      );
    }
  });
  server.add(definition, implementation);
  const credentials =
    tls && ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }]);
  await server.listen(hostAndPort(host, await freePort(host, port, 'HALOCLINE_RPC_PORT')), credentials);
  return {
    async close() {
      await Promise.race([server.shutdown(), sleep(GRACE, undefined, { ref: false })]);
      server.forceShutdown();
    },
  };
}
