import type { ShipView } from '#lib/api/room-views';
import { isoTime } from '#lib/api/views';
import type { Ship } from '#proto/events';

/** Seconds after which a silent ship is left out. */
const MEMORY = 600;

export function toShipViews(ships: Iterable<Ship>, now: number): ShipView[] {
  return [...ships]
    .filter(({ time }) => now - time <= MEMORY)
    .map(({ mmsi, time, lat, lon, course, speed }) => ({
      mmsi,
      time: isoTime(time),
      lat,
      lon,
      course,
      speed,
    }));
}
