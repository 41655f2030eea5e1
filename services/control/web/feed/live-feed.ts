import type { Server as HttpServer } from 'node:http';
import { Server } from 'socket.io';
import type { FeedEvents, FeedRequests } from '#lib/api/feed';
import { isoTime } from '#lib/api/views';
import { InputError } from '#lib/core/input-error';
import { name as nameSchema } from '#lib/core/schema/values';
import { now } from '#runtime/service/clock';
import { coalesce } from '#runtime/service/coalesce';
import type { Teardown } from '#runtime/service/teardown';
import { guardSockets } from '../access/guard-sockets.js';
import type { Services } from '../http/api.js';
import { toVehicleViews } from '#services/control/operations/vehicles/vehicle-view';
import { Audience } from './audience.js';
import { Relay } from './relay.js';
import { Viewer } from './viewer.js';

type Feed = Server<FeedRequests, FeedEvents>;

/** Announcements can be lost, so each watched journal is also looked at this often, in milliseconds. */
const POLL_INTERVAL = 2000;

/** Serves the socket.io feed. */
export async function startLiveFeed(
  server: HttpServer,
  services: Services,
  teardown: Teardown,
): Promise<void> {
  const { journal, bus } = services;
  const io: Feed = new Server(server, {
    serveClient: false,
    maxHttpBufferSize: 10_000,
    pingInterval: 5000,
    pingTimeout: 10_000,
  });
  let isWell = true;
  const checkDatabase = coalesce(async () => {
    isWell = await services.database.$queryRaw`SELECT 1`.then(
      () => true,
      () => false,
    );
  });
  const relays = new Map<string, Relay>();
  const relayFrom = (campaign: string, seq: number, incarnation: number): void => {
    const audience = relays.get(campaign)?.audience ?? new Audience();
    relays.set(campaign, new Relay(audience, services, campaign, seq, incarnation));
  };

  guardSockets(io, services, teardown);
  io.on('connection', (socket) => {
    const viewer = new Viewer(socket.conn);
    socket.on('disconnect', () => {
      for (const { audience } of relays.values()) audience.viewers.delete(viewer);
    });
    socket.on('pulse', (answer: unknown) => {
      void checkDatabase().then(
        () => typeof answer === 'function' && void Reflect.apply(answer, undefined, [isWell]),
      );
    });
    socket.on('subscribe', (request: unknown, answer: unknown) => {
      const campaign = nameSchema.safeParse(Reflect.get(Object(request), 'campaign')).data ?? '';
      const subscribing = journal.read(campaign, (state) => {
        const { seq, incarnation } = state;
        if (relays.get(campaign)?.incarnation !== incarnation) relayFrom(campaign, seq, incarnation);
        if (socket.connected) relays.get(campaign)?.audience.viewers.add(viewer);
        return { campaign, seq: state.seq, time: isoTime(now()), vehicles: toVehicleViews(state) };
      });
      void subscribing
        .catch((error: unknown) => ({
          error: error instanceof InputError ? error.message : 'The database is not answering.',
        }))
        .then((result) => typeof answer === 'function' && void Reflect.apply(answer, undefined, [result]));
    });
  });

  teardown.add({ close: () => void io.engine.close() });
  teardown.add(
    await bus.listen(({ campaign, head, incarnation = 0 }) => {
      // The campaign was deleted, and another has its name. Whoever watches is told of that from its start.
      if (incarnation > (relays.get(campaign)?.incarnation ?? Infinity)) relayFrom(campaign, 0, incarnation);
      relays.get(campaign)?.reach(head);
    }),
  );
  teardown.every(POLL_INTERVAL, () => {
    for (const [campaign, relay] of relays) {
      if (relay.audience.viewers.size > 0) relay.reach(Infinity);
      else relays.delete(campaign);
    }
  });
}
