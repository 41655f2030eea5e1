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
import { paceSocket } from './pace-socket.js';
import { Relay } from './relay.js';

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

  guardSockets(io, services, teardown);
  io.on('connection', paceSocket);
  io.on('connection', (socket) => {
    socket.on('pulse', (answer: unknown) => {
      void checkDatabase().then(
        () => typeof answer === 'function' && void Reflect.apply(answer, undefined, [isWell]),
      );
    });
    socket.on('subscribe', (request: unknown, answer: unknown) => {
      const campaign = nameSchema.safeParse(Reflect.get(Object(request), 'campaign')).data ?? '';
      const subscribing = journal.read(campaign, (state) => {
        const { seq, incarnation } = state;
        if (relays.get(campaign)?.incarnation !== incarnation)
          relays.set(campaign, new Relay(io.to(room(campaign)), services, campaign, seq, incarnation));
        void socket.join(room(campaign));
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
      if (incarnation > (relays.get(campaign)?.incarnation ?? Infinity))
        relays.set(campaign, new Relay(io.to(room(campaign)), services, campaign, 0, incarnation));
      relays.get(campaign)?.reach(head);
    }),
  );
  teardown.every(POLL_INTERVAL, () => {
    for (const [campaign, relay] of relays) {
      if (io.sockets.adapter.rooms.has(room(campaign))) relay.reach(Infinity);
      else relays.delete(campaign);
    }
  });
}

/** Socket ids are rooms too, so a campaign's name alone could reach another's socket. */
function room(campaign: string): string {
  return `campaign/${campaign}`;
}
