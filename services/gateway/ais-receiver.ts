import type { Campaign } from '#lib/campaign/campaign';
import type { AisSettings } from '#lib/campaign/fleet-schema';
import { newEvent } from '#lib/fleet/events';
import { ShipMotion } from '#lib/fleet/ship-motion';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { decodeShip } from '#lib/protocols/ais/decode-ship';
import type { Ship } from '#proto/events';
import { now } from '#runtime/service/clock';
import { Teardown } from '#runtime/service/teardown';
import { AisFeed } from './ais-feed.js';
import type { Gateway } from './gateway.js';
import { troubleTeller } from './trouble-teller.js';

/** Metres beyond the area within which ships are kept: a quarter of an hour at 40 knots. */
const HORIZON = 20_000;
const MAX_SHIPS = 2000;

/** Journals the ships near a campaign's area, once a second, and has the alarm raised while none can be heard. */
export function receiveAis(
  { name, frame, chart }: Campaign,
  settings: AisSettings,
  { outbox, bus, log }: Pick<Gateway, 'outbox' | 'bus' | 'log'>,
): Teardown {
  const teardown = new Teardown();
  const reach = HORIZON + Math.max(...chart.water.boundary.map(({ east, north }) => Math.hypot(east, north)));
  const heard = new Map<number, Ship>();
  const motion = new ShipMotion();
  const feed = teardown.add(
    new AisFeed(settings, now, (line) => {
      const report = decodeShip(line);
      if (!report || settings.ignore.includes(report.mmsi) || heard.size >= MAX_SHIPS) return;
      if (geodesicDistance(frame.origin, report) < reach) heard.set(report.mmsi, motion.sight(report, now()));
    }),
  );
  const tell = troubleTeller(bus, log, { holder: `ais/${name}`, kind: 'ais', campaign: name });
  teardown.every(1000, () => {
    feed.tick();
    tell(feed.whyDown());
    motion.forgetOld(now());
    if (heard.size === 0) return;
    const event = newEvent({ campaign: name, vehicle: '', actor: 'gateway' }, `ais/${now()}`, now(), {
      $case: 'traffic',
      traffic: { ships: [...heard.values()] },
    });
    heard.clear();
    outbox.add([event]).catch(() => undefined);
  });
  return teardown;
}
