import {
  type Client,
  type CompatServiceDefinition,
  createChannel,
  createClientFactory,
  Metadata,
} from 'nice-grpc';
import type { Teardown } from '../teardown.js';

/** Milliseconds. Only a call that has hung takes this long. */
const UNARY_TIMEOUT = 120_000;

export function connectRpc<Service extends CompatServiceDefinition>(
  definition: Service,
  address: string,
  token: string,
  teardown: Teardown,
): Client<Service> {
  const channel = createChannel(address, undefined, {
    'grpc.initial_reconnect_backoff_ms': 100,
    'grpc.max_reconnect_backoff_ms': 1000,
    'grpc.keepalive_time_ms': 10_000,
    'grpc.enable_http_proxy': 0,
  });
  teardown.add(channel);
  return createClientFactory()
    .use((call, options) => {
      const signal = options.signal ?? (call.responseStream ? undefined : AbortSignal.timeout(UNARY_TIMEOUT));
      return call.next(call.request, {
        ...options,
        signal,
        metadata: Metadata({ authorization: `Bearer ${token}` }),
      });
    })
    .create(definition, channel);
}
