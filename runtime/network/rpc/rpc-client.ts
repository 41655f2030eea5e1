import { createSecureContext } from 'node:tls';
import { ChannelCredentials, connectivityState } from '@grpc/grpc-js';
import {
  type Channel,
  type Client,
  type CompatServiceDefinition,
  createChannel,
  createClientFactory,
  Metadata,
} from 'nice-grpc';
import { entryOf } from '#lib/core/maps';
import { sha256 } from '#runtime/system/secrets';
import type { Teardown } from '#runtime/service/teardown';

/** Milliseconds. Only a call that has hung takes this long. */
const UNARY_TIMEOUT = 120_000;

const connections = new WeakMap<object, () => boolean>();

type Methods = Record<string, (request: unknown, options: unknown) => unknown>;

/**
 * `addresses` has commas between replicas. Each call goes to one that is connected, and a campaign's calls to the
 * same one, whose caches are then warm. A call that fails is not made again: its caller knows whether that is safe.
 */
export function connectRpc<Service extends CompatServiceDefinition>(
  definition: Service,
  addresses: string,
  token: string,
  teardown: Teardown,
): Client<Service> {
  const factory = createClientFactory().use((call, options) => {
    const signal = options.signal ?? (call.responseStream ? undefined : AbortSignal.timeout(UNARY_TIMEOUT));
    return call.next(call.request, {
      ...options,
      signal,
      metadata: Metadata({ authorization: `Bearer ${token}` }),
    });
  });
  const list = addresses.split(',');
  const replicas = list.map((address) => {
    const channel = teardown.add(openChannel(address.trim(), list.length > 1));
    return { channel, client: factory.create(definition, channel) as Methods };
  });
  const connected = (): typeof replicas =>
    replicas.filter(({ channel }) => channel.getConnectivityState(true) === connectivityState.READY);
  const pick = (request: unknown): Methods => {
    const ready = connected();
    const choice = ready.length > 0 ? ready : replicas;
    return choice[choice.length > 1 ? affinityOf(request) % choice.length : 0].client;
  };
  const methods = Object.keys(replicas[0].client).map((name) => [
    name,
    (request: unknown, options: unknown) => pick(request)[name](request, options),
  ]);
  const client = Object.fromEntries(methods) as Client<Service> & object;
  connections.set(client, () => connected().length > 0);
  return client;
}

/** A client whose calls go to the server that has their campaign. */
export function routeRpc<Service extends CompatServiceDefinition>(
  definition: Service,
  addressOf: (campaign: string) => Promise<string>,
  token: string,
  teardown: Teardown,
): Client<Service> {
  const clients = new Map<string, Methods>();
  const call = async (name: string, request: unknown, options: unknown): Promise<unknown> => {
    const address = await addressOf(campaignOf(request) ?? '');
    return entryOf(clients, address, () => connectRpc(definition, address, token, teardown) as Methods)[name](
      request,
      options,
    );
  };
  const { methods } = definition as { methods: Record<string, { responseStream: boolean }> };
  const routed = Object.entries(methods).map(([name, { responseStream }]) => [
    name,
    responseStream
      ? async function* (request: unknown, options: unknown) {
          yield* (await call(name, request, options)) as AsyncIterable<unknown>;
        }
      : (request: unknown, options: unknown) => call(name, request, options),
  ]);
  return Object.fromEntries(routed) as Client<Service>;
}

/** Whether a client is connected to any replica. Asking starts the dialling, if nothing has yet. */
export function isAnswering(client: object): boolean {
  return connections.get(client)?.() ?? false;
}

function openChannel(address: string, hasStandIn: boolean): Channel {
  // Node's own context, so that NODE_EXTRA_CA_CERTS counts here as it does on every other hop.
  const credentials = address.startsWith('tls://')
    ? ChannelCredentials.createFromSecureContext(createSecureContext())
    : undefined;
  return createChannel(address.replace(/^tls:\/\//, ''), credentials, {
    'grpc.initial_reconnect_backoff_ms': 100,
    'grpc.max_reconnect_backoff_ms': 1000,
    'grpc.dns_min_time_between_resolutions_ms': 1000,
    // A replica that has frozen is given up soon, but one that is alone is worth waiting for.
    'grpc.keepalive_time_ms': hasStandIn ? 1000 : 10_000,
    'grpc.keepalive_timeout_ms': hasStandIn ? 5000 : 20_000,
    'grpc.keepalive_permit_without_calls': hasStandIn ? 1 : 0,
    'grpc.enable_http_proxy': 0,
    'grpc.enable_channelz': 0,
  });
}

function campaignOf(request: unknown): string | undefined {
  const { campaign, field } = request as { campaign?: string; field?: { campaign?: string } };
  return campaign ?? field?.campaign;
}

function affinityOf(request: unknown): number {
  return Number.parseInt(sha256(campaignOf(request) ?? String(process.pid)).slice(0, 8), 16);
}
