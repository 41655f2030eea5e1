import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import type { Campaign } from '#lib/campaign/campaign';
import type { AisSettings } from '#lib/campaign/fleet-schema';
import { newEvent } from '#lib/fleet/events';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { hostAndPort, type Wire } from '#lib/links/network';
import { decodeShip } from '#lib/protocols/ais/decode-ship';
import type { Ship } from '#proto/events';
import { now } from '#runtime/service/clock';
import type { Outbox } from '#runtime/journal/outbox';
import type { Log } from '#runtime/service/log';
import { listenError } from '#runtime/system/ports';
import { sockets } from '#runtime/system/sockets';
import type { Teardown } from '#runtime/service/teardown';
import { Trouble } from '#runtime/service/trouble';

/** Metres beyond the area within which ships are kept: a quarter of an hour at 40 knots. */
const HORIZON = 20_000;
const MAX_LINE = 1000;
const MAX_SHIPS = 2000;

/** Journals the ships near a campaign's area, once a second. */
export async function receiveAis(
  { name, frame, chart }: Campaign,
  settings: AisSettings,
  outbox: Outbox,
  log: Log,
  teardown: Teardown,
): Promise<void> {
  const { host, port, transport, ignore } = settings;
  const reach = HORIZON + Math.max(...chart.water.boundary.map(({ east, north }) => Math.hypot(east, north)));
  const heard = new Map<number, Ship>();
  const hear = (text: string): void => {
    for (const ship of text.split(/[\r\n]+/).flatMap((line) => decodeShip(line, now()) ?? [])) {
      if (
        !ignore.includes(ship.mmsi) &&
        geodesicDistance(frame.origin, ship) < reach &&
        heard.size < MAX_SHIPS
      )
        heard.set(ship.mmsi, ship);
    }
  };
  teardown.every(1000, () => {
    if (heard.size === 0) return;
    const event = newEvent({ campaign: name, vehicle: '', actor: 'gateway' }, `ais/${now()}`, now(), {
      $case: 'traffic',
      traffic: { ships: [...heard.values()] },
    });
    heard.clear();
    outbox.add([event]).catch(() => undefined);
  });

  if (transport === 'udp') {
    const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4').on('message', (bytes) =>
      hear(bytes.toString('latin1')),
    );
    teardown.add({ close: () => void socket.close() });
    await once(socket.bind(port, host), 'listening').catch((error: unknown) =>
      Promise.reject(listenError(error, host, port, 'fleet.ais.port')),
    );
    return;
  }
  const trouble = new Trouble(log, `No AIS from ${hostAndPort(host, port)}, so ships are not being avoided`);
  let wire: Wire | undefined;
  let rest = '';
  const received = (bytes: Uint8Array): void => {
    const text = rest + Buffer.from(bytes).toString('latin1');
    const end = text.lastIndexOf('\n') + 1;
    hear(text.slice(0, end));
    rest = text.slice(end).slice(-MAX_LINE);
  };
  const dial = (): void => {
    wire ??= sockets(settings, {
      opened: () => trouble.clear(),
      received,
      closed: (cause) => ((wire = undefined), trouble.report(`${cause}.`)),
    });
  };
  dial();
  teardown.every(2000, dial);
  teardown.add({ close: () => wire?.close() });
}
