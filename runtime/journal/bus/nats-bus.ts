import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  AckPolicy,
  DiscardPolicy,
  jetstream,
  jetstreamManager,
  type JsMsg,
  RetentionPolicy,
} from '@nats-io/jetstream';
import { connect, nanos, type NatsConnection, type Subscription } from '@nats-io/transport-node';
import { InputError, messageOf } from '#lib/core/input-error';
import { type Event, EventBatch } from '#proto/events';
import { EncodedAnnouncement } from '#proto/journal';
import { withoutCredentials } from '#runtime/service/environment';
import type { Log } from '#runtime/service/log';
import { isLoopback } from '#runtime/system/ports';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { encodeBatch } from '../encode-batch.js';
import { BatchQueue } from './batch-queue.js';
import { type Bus, checkSize, type Listener, MAX_BATCH, RETRY_MILLISECONDS } from './bus.js';

const CONSUMER = 'control';
const MAX_STREAM_BYTES = 256 * 1024 * 1024;
/** Milliseconds. A cluster that is choosing a leader does not answer at all. */
const TIMEOUT = 2000;
/** Milliseconds after which what a silent consumer has taken goes to another. */
const ACK_WAIT = 5000;

/** Ingest is a JetStream work queue, and announcements are plain NATS messages. No subject holds a user's text. */
export class NatsBus implements Bus {
  private readonly teardown = new Teardown();
  private readonly listeners = new Set<Listener>();
  private subscription: Subscription | undefined;
  private isUp = true;

  private constructor(
    private readonly connection: NatsConnection,
    private readonly name: string,
    private readonly log: Log,
    private readonly replicas: number,
  ) {
    this.teardown.add(connection);
    void this.watch();
  }

  /** `urls` is a comma-separated list. The first may carry `user:password@` or `token@`. */
  static async connect(urls: string, name: string, log: Log, replicas: number): Promise<NatsBus> {
    let bus: NatsBus | undefined;
    try {
      const servers = urls.split(',').map((url) => url.trim());
      const isLocal = servers.every((server) => isLoopback(urlOf(server).hostname.replace(/^\[|\]$/g, '')));
      if (!isLocal && !urlOf(servers[0]).username)
        throw new Error(
          'a server on another machine must ask for a token or a password, and the URL has none',
        );
      const connection = await connect({
        servers: servers.map(withoutCredentials),
        ...credentialsOf(servers[0]),
        ...(servers[0].startsWith('tls://') && { tls: {} }),
        // Servers tell of their peers by IP address, which a certificate does not name.
        ignoreClusterUpdates: true,
        maxReconnectAttempts: -1,
        reconnectTimeWait: 500,
        pingInterval: 5000,
      });
      bus = new NatsBus(connection, name, log, replicas);
      if (!connection.info?.jetstream) throw new Error('it has no JetStream');
      // A cluster may be without a leader for some seconds, and control declares the stream again until it is there.
      await bus.declare().catch((error: unknown) => {
        if (!connection.info?.cluster) throw error;
      });
      return bus;
    } catch (error) {
      await bus?.close();
      throw new InputError(
        `Cannot use NATS at ${withoutCredentials(urls)} (${messageOf(error)}). Check NATS_URL, and that the server runs with JetStream (-js).`,
      );
    }
  }

  async submit(...events: Event[]): Promise<void> {
    const bytes = checkSize(encodeBatch(events));
    if (!this.isConnected()) throw new Error('NATS is not connected.');
    await jetstream(this.connection).publish(`${this.name}.ingest`, bytes, { timeout: TIMEOUT });
  }

  consume(accept: (events: Event[]) => Promise<void>): Promise<Closable> {
    const consumer = this.teardown.add(new Teardown());
    const queue = consumer.add(
      new BatchQueue<JsMsg>(async (messages) => {
        await accept(messages.flatMap(({ data }) => this.decode(EventBatch, data)?.events ?? []));
        for (const message of messages) message.ack();
      }),
    );
    // Or a backlog would be handed to another replica as well, and so doubled.
    consumer.every(ACK_WAIT / 2, () => {
      if (this.isConnected()) for (const message of queue.waiting) message.working();
    });
    const stop = new AbortController();
    const pulling = this.pull(queue, stop.signal);
    consumer.add({ close: () => (stop.abort(), pulling) });
    return Promise.resolve(consumer);
  }

  announce(announcement: EncodedAnnouncement): void {
    const bytes = checkSize(EncodedAnnouncement.encode(announcement).finish());
    if (this.isConnected()) this.connection.publish(`${this.name}.journal`, bytes);
  }

  async listen(hear: Listener): Promise<Closable> {
    // One subscription for all, since the server sends a copy for each.
    this.subscription ??= this.connection.subscribe(`${this.name}.journal`, {
      callback: (error, message) => {
        const announcement = error ? undefined : this.decode(EncodedAnnouncement, message.data);
        if (announcement) for (const listener of this.listeners) listener(announcement);
      },
    });
    this.listeners.add(hear);
    if (this.isConnected()) await this.connection.flush();
    return { close: () => void this.listeners.delete(hear) };
  }

  isConnected(): boolean {
    return this.isUp && !this.connection.isClosed();
  }

  close(): Promise<void> {
    return this.teardown.close();
  }

  private async declare(): Promise<void> {
    const { streams, consumers } = await jetstreamManager(this.connection, { timeout: TIMEOUT });
    const limits = { max_bytes: MAX_STREAM_BYTES, discard: DiscardPolicy.New, num_replicas: this.replicas };
    const stream = {
      name: this.name,
      subjects: [`${this.name}.ingest`],
      retention: RetentionPolicy.Workqueue,
    };
    await streams
      .add({ ...stream, ...limits })
      .catch((error: unknown) =>
        streams.update(this.name, limits).catch(() => Promise.reject(error as Error)),
      );
    await consumers.add(this.name, {
      durable_name: CONSUMER,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(ACK_WAIT),
      max_ack_pending: 4 * MAX_BATCH,
    });
  }

  /** Declares the stream again whenever pulling stops, since the server may have come back without its files. */
  private async pull(queue: BatchQueue<JsMsg>, stop: AbortSignal): Promise<void> {
    const stopped = once(stop, 'abort');
    const pullOnce = async (): Promise<void> => {
      await this.declare();
      const consumer = await jetstream(this.connection).consumers.get(this.name, CONSUMER);
      const messages = await consumer.consume({
        max_messages: MAX_BATCH,
        expires: 2000,
        abort_on_missing_resource: true,
      });
      if (stop.aborted) return messages.stop();
      stop.addEventListener('abort', () => messages.stop());
      for await (const message of messages) queue.add(`${message.seq}/${message.timestampNanos}`, message);
    };
    while (!stop.aborted) {
      const attempt = pullOnce().catch((error: unknown) => this.log.debug(`NATS: ${messageOf(error)}`));
      await Promise.race([attempt.then(() => sleep(RETRY_MILLISECONDS)), stopped]);
    }
  }

  private decode<T>(type: { decode: (bytes: Uint8Array) => T }, bytes: Uint8Array): T | undefined {
    try {
      return type.decode(bytes);
    } catch (error) {
      this.log.error(`Dropped a bus message that is not ours: ${messageOf(error)}`);
      return undefined;
    }
  }

  private async watch(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type !== 'disconnect' && type !== 'reconnect') continue;
      this.isUp = type === 'reconnect';
      if (this.isUp) this.log.info('NATS is back.');
      else this.log.warn('Lost NATS. Until it is back, events go by gRPC, and a second later.');
    }
  }
}

function urlOf(server: string): URL {
  return new URL(server.includes('://') ? server : `nats://${server}`);
}

function credentialsOf(server: string): { user?: string; pass?: string; token?: string } {
  const { username, password } = urlOf(server);
  if (password) return { user: decodeURIComponent(username), pass: decodeURIComponent(password) };
  return username ? { token: decodeURIComponent(username) } : {};
}
