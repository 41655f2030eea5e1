import {
  type CompatServiceDefinition,
  createServer,
  ServerError,
  type ServiceImplementation,
  Status,
} from 'nice-grpc';
import { InputError, messageOf } from '#lib/input-error';
import { isSameSecret } from '../secrets.js';
import { hostAndPort } from '#lib/links/network';
import { freePort } from '../system/ports.js';
import type { Closable } from '../teardown.js';

export interface Endpoint {
  host: string;
  port: number;
}

/** Serves callers that show the service token. */
export async function serveRpc<Service extends CompatServiceDefinition>(
  definition: Service,
  implementation: ServiceImplementation<Service>,
  { host, port }: Endpoint,
  token: string,
): Promise<Closable> {
  const server = createServer().use(async function* (call, context) {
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
  await server.listen(hostAndPort(host, await freePort(host, port, 'HALOCLINE_RPC_PORT')));
  return { close: () => server.forceShutdown() };
}
