import { io, type Socket } from 'socket.io-client';
import type { FeedEvents, FeedRequests } from '#lib/api/feed';
import type { AlarmView, EntryView, ShipView, TrailView } from '#lib/api/room-views';
import { TRAIL_TIP } from '#lib/data/tracks/trail';
import type { CampaignView, ObservationView, VehicleView } from '#lib/api/views';
import { SHIP_MEMORY } from '#lib/planning/traffic';
import { FLAG } from '#lib/data/quality/usable-values';
import { toSeconds } from '../format/time';
import { campaignPath, get, list } from '../session/api';
import { serverTime, setServerTime } from './clock';
import { type Picture, useLive } from './store';
import { ShownTrails } from './trails';

/** Milliseconds. Changes are drawn together, and a server that does not answer its pulse counts as lost. */
const [BATCH, RETRY, PULSE, PATIENCE] = [25, 2000, 3000, 12_000];

type Change = (picture: Picture) => Partial<Picture> | undefined;

/** Keeps the store in step with a campaign until the returned function is called. */
export function follow(name: string, token: string): () => void {
  const socket: Socket<FeedEvents, FeedRequests> = io({
    auth: { token },
    transports: ['websocket', 'polling'],
    tryAllTransports: true,
    reconnection: false,
  });
  let retry: ReturnType<typeof setTimeout> | undefined;
  /** Each load has a number, so that one that has been overtaken does nothing. */
  let load = 0;
  let isLoading = true;
  let changes: Change[] = [];
  let heardAt = serverTime();

  const flush = (): void => {
    const { live } = useLive.getState();
    if (isLoading || !live || changes.length === 0) return;
    useLive.setState({
      live: changes.splice(0).reduce((picture, change) => ({ ...picture, ...change(picture) }), live),
    });
  };
  const queue = (change: Change): void => {
    if (changes.push(change) === 1) setTimeout(flush, BATCH);
  };
  const redraw = (): void => useLive.setState(({ mapRevision }) => ({ mapRevision: mapRevision + 1 }));
  const write = (fresh: EntryView[]): void =>
    useLive.setState(({ entries }) => ({
      entries: merged(entries, fresh, ({ seq }) => seq).sort((a, b) => a.seq - b.seq),
    }));

  const lose = (): void => {
    load++;
    useLive.setState(({ lostAt }) => ({ connection: 'lost', lostAt: lostAt ?? heardAt }));
    clearTimeout(retry);
    retry = setTimeout(() => socket.connect(), RETRY);
    if (socket.connected) socket.disconnect();
  };

  /** It subscribes first, and holds back what is announced until it has loaded the rest. So nothing falls between. */
  const start = async (): Promise<void> => {
    const own = ++load;
    [isLoading, changes] = [true, []];
    try {
      const answer = await socket.emitWithAck('subscribe', { campaign: name });
      if ('error' in answer) throw new Error(answer.error);
      setServerTime(toSeconds(answer.time));
      const [campaign, alarms, ships, entries] = await Promise.all([
        get<CampaignView>(campaignPath(name)),
        list<AlarmView>(campaignPath(name, 'alarms')),
        list<ShipView>(campaignPath(name, 'traffic')),
        list<EntryView>(campaignPath(name, 'logbook')),
      ]);
      if (own !== load) return;
      // Only now, since it is large, and the fleet would wait behind it.
      const history = list<TrailView>(campaignPath(name, 'trails'));
      const { vehicles } = answer;
      const trails = useLive.getState().live?.trails ?? new ShownTrails(vehicles.length);
      useLive.setState({
        connection: 'live',
        lostAt: undefined,
        live: { campaign, vehicles, alarms, ships, trails },
      });
      isLoading = false;
      write(entries);
      redraw();
      flush();
      const views = await history;
      if (own === load) queue((picture) => ({ trails: withHistory(picture, views) }));
    } catch {
      if (own === load) lose();
    }
  };

  socket.on('connect', () => void start());
  socket.on('campaign', () => void start());
  socket.on('disconnect', lose);
  socket.on('connect_error', () => {
    // A 401 here signs the user out, which a refused socket cannot tell from a failing server.
    if (!socket.active) get('session').catch(() => undefined);
    lose();
  });
  socket.onAny(() => (heardAt = serverTime()));
  socket.on('model', () => {
    redraw();
    // Readings may have been flagged as bad, or cleared.
    const own = load;
    list<TrailView>(campaignPath(name, 'trails')).then(
      (views) => own === load && queue((picture) => ({ trails: withHistory(picture, views) })),
      () => undefined,
    );
  });
  socket.on('log', ({ entry }) => write([entry]));
  socket.on('vehicle', ({ vehicle }) =>
    queue(({ vehicles }) => ({
      vehicles: vehicles.map((known): VehicleView => (known.name === vehicle.name ? vehicle : known)),
    })),
  );
  socket.on('alarm', ({ alarm }) =>
    queue(({ alarms }) => ({ alarms: merged(alarms, [alarm], ({ id }) => id) })),
  );
  socket.on('traffic', ({ items }) =>
    queue(({ ships }) => ({
      ships: merged(ships, items, ({ mmsi }) => mmsi).filter(
        ({ time }) => serverTime() - toSeconds(time) < SHIP_MEMORY,
      ),
    })),
  );
  socket.on('track', ({ vehicle, items }) => {
    const fixes = items.map(({ time, lat, lon, depth }) => ({ time: toSeconds(time), lat, lon, depth }));
    queue(({ trails }) => (trails.add({ platform: vehicle, fixes }), undefined));
  });
  socket.on('observations', ({ items }) => {
    queue(({ trails }) => {
      for (const platform of new Set(items.map((item) => item.platform)))
        trails.add({ platform, readings: items.filter((item) => item.platform === platform).map(toReading) });
      return undefined;
    });
    redraw();
  });

  // An open socket proves little: the server behind it may have lost its database.
  const pulse = setInterval(() => {
    if (!socket.connected || isLoading) return;
    const own = load;
    socket.timeout(PATIENCE).emit('pulse', (error: Error | null, isWell?: boolean) => {
      if (!error && isWell) heardAt = serverTime();
      else if (own === load) lose();
    });
  }, PULSE);
  addEventListener('offline', suspect);
  function suspect(): void {
    get('session').catch(lose);
  }

  return () => {
    load++;
    changes = [];
    clearTimeout(retry);
    clearInterval(pulse);
    removeEventListener('offline', suspect);
    socket.off().offAny().disconnect();
    useLive.setState(useLive.getInitialState());
  };
}

function merged<Item>(known: readonly Item[], fresh: readonly Item[], key: (item: Item) => unknown): Item[] {
  return [...new Map([...known, ...fresh].map((item) => [key(item), item])).values()];
}

function toReading({ time, lat, lon, depth, values, flags }: ObservationView): TrailView['readings'][number] {
  const usable = Object.entries(values).filter(([quantity]) => flags?.[quantity] !== FLAG.fail);
  return { time: toSeconds(time), lat, lon, depth, values: Object.fromEntries(usable) };
}

/** The stored trails, and whatever has been announced since they were read. */
function withHistory({ vehicles, trails }: Picture, views: TrailView[]): ShownTrails {
  const whole = new ShownTrails(Math.max(vehicles.length, views.length), views);
  for (const [platform, { fixes, readings }] of trails.platforms) {
    const until = whole.platforms.get(platform)?.readings.points.at(-1)?.time ?? -Infinity;
    whole.add({
      platform,
      fixes: fixes.points.slice(-TRAIL_TIP),
      readings: readings.points.slice(-TRAIL_TIP).filter(({ time }) => time > until),
    });
  }
  return whole;
}
