import type { ShipView } from '#lib/api/room-views';
import { isoTime } from '#lib/api/views';
import { SHIP_MEMORY } from '#lib/planning/traffic';
import type { Ship } from '#proto/events';

export function toShipViews(ships: Iterable<Ship>, now: number): ShipView[] {
  return [...ships]
    .filter(({ time }) => now - time <= SHIP_MEMORY)
    .map(({ mmsi, time, lat, lon, course, isCourseUnknown, speed }) => ({
      mmsi,
      time: isoTime(time),
      lat,
      lon,
      course,
      isCourseUnknown,
      speed,
    }));
}
