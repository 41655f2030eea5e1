import type { Server as HttpServer } from 'node:http';
import { Server } from 'socket.io';
import { AlarmBook } from '#lib/alarms/alarm-book';
import type { FeedEvents, FeedRequests } from '#lib/api/feed';
import { isoTime } from '#lib/api/views';
import { InputError, messageOf } from '#lib/input-error';
import { name as nameSchema } from '#lib/schema/values';
import { flagsOf } from '#lib/quality/usable-values';
import type { Event } from '#proto/events';
import { now } from '#runtime/clock';
import { coalesce } from '#runtime/coalesce';
import type { Teardown } from '#runtime/teardown';
import { guardSockets } from '../access/guard-sockets.js';
import { readAlarms, toAlarmView } from '../alarms/alarm-store.js';
import { toCommandView } from '../commanding/command-view.js';
import type { Services } from '../http/api.js';
import { readEvents } from '../journal/event-store.js';
import type { CampaignState } from '../journal/campaign-state.js';
import { toEntryView } from '../logbook/entries.js';
import { toShipViews } from '../trails/ship-view.js';
import { toFixView, toVehicleView, toVehicleViews } from '../vehicles/vehicle-view.js';
import { paceSocket } from './pace-socket.js';

type Feed = Server<FeedRequests, FeedEvents>;

/** Announcements can be lost, so each watched journal is also looked at this often, in milliseconds. */
const POLL_INTERVAL = 2000;

/** Serves the socket.io feed. It reads the journal rather than the announcements, so it skips nothing. */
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
  const relays = new Map<string, () => Promise<void>>();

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
        if (!relays.has(campaign)) relays.set(campaign, relay(io, services, campaign, state.seq));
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
  teardown.add(await bus.listen(({ campaign }) => void relays.get(campaign)?.()));
  teardown.every(POLL_INTERVAL, () => {
    for (const [campaign, run] of relays) {
      if (io.sockets.adapter.rooms.has(room(campaign))) void run();
      else relays.delete(campaign);
    }
  });
}

/** Socket ids are rooms too, so a campaign's name alone could reach another's socket. */
function room(campaign: string): string {
  return `campaign/${campaign}`;
}

function relay(
  io: Feed,
  { journal, database, log }: Services,
  campaign: string,
  from: number,
): () => Promise<void> {
  let seq = from;
  const book = new AlarmBook();
  return coalesce(async () => {
    try {
      const events: Event[] = [];
      for await (const event of readEvents(database, campaign, seq)) events.push(event);
      if (events.some(({ body }) => body?.$case === 'alarm')) await readAlarms(database, campaign, { book });
      if (events.length > 0) await journal.read(campaign, (state) => publish(io, state, book, events));
      seq += events.length;
    } catch (error) {
      log.debug(`The live feed is waiting: ${messageOf(error)}`);
    }
  });
}

function publish(io: Feed, state: CampaignState, book: AlarmBook, events: readonly Event[]): void {
  const campaign = state.campaign.name;
  const audience = io.to(room(campaign));
  const commands = new Map<string, string>();
  for (const event of events) {
    const { seq, vehicle, body } = event;
    const alarm = body?.$case === 'alarm' && book.alarms.get(body.alarm.id);
    if (alarm) audience.emit('alarm', { campaign, seq, alarm: toAlarmView(alarm) });
    if (body?.$case === 'log') audience.emit('log', { campaign, seq, entry: toEntryView(event) });
    if (body?.$case === 'traffic')
      audience.emit('traffic', { campaign, seq, items: toShipViews(body.traffic.ships, now()) });
    if (['parameters', 'refit', 'rejection'].includes(body?.$case ?? ''))
      audience.emit('model', { campaign, seq });
    if (body?.$case === 'definition') audience.emit('campaign', { campaign, seq });
    if (body?.$case === 'track')
      audience.emit('track', { campaign, seq, vehicle, items: body.track.fixes.map(toFixView) });
    if (body?.$case === 'readings') {
      audience.emit('observations', {
        campaign,
        seq,
        items: body.readings.items.map(({ quality, ...item }) => ({
          ...item,
          time: isoTime(item.time),
          flags: flagsOf({ ...item, quality }),
          findings: quality?.findings ?? [],
        })),
      });
    }
    if (body?.$case === 'command') commands.set(body.command.id, vehicle);
    if (body?.$case === 'stage') commands.set(body.stage.command, vehicle);
  }
  const stamp = { campaign, seq: state.seq };
  for (const [id, vehicle] of commands) {
    const command = state.members.get(vehicle)?.state.command(id);
    if (command) audience.emit('command', { ...stamp, command: toCommandView(command) });
  }
  for (const vehicle of new Set(events.map((event) => event.vehicle))) {
    const member = state.members.get(vehicle);
    if (member) audience.emit('vehicle', { ...stamp, vehicle: toVehicleView(state, member) });
  }
}
