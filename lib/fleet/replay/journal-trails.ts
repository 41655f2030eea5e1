import type { TrailPoint, TrailReading, TrailView } from '#lib/api/room-views';
import { Rejections } from '#lib/data/quality/rejections';
import { Trails } from '#lib/data/tracks/trails';
import { DIGEST } from '#lib/fleet/commanding/commands';
import { trueFixes } from '#lib/fleet/events';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import { groupBy } from '#lib/core/maps';
import { usableValues } from '#lib/data/quality/usable-values';
import type { Event, Observation } from '#proto/events';

/** A digest's readings keep their ids, since the full data replaces them. */
type Reading = TrailReading & { id?: string };

/** The trails of a journal. */
export class JournalTrails extends Trails<Reading> {
  readonly rejections = new Rejections();

  /** `state` is the event's vehicle's, with the event taken in. */
  apply(event: Event, state?: VehicleState): void {
    const { body, vehicle, receivedAt } = event;
    this.rejections.apply(event);
    if (body?.$case === 'track')
      this.of(vehicle)?.fixes.add(
        trueFixes(event).map((fix) => ({
          time: state?.timeOf(fix, receivedAt) ?? fix.time,
          lat: fix.lat,
          lon: fix.lon,
          depth: fix.depth,
        })),
      );
    if (body?.$case === 'revisions')
      for (const { reading } of body.revisions.changes) if (reading) this.revise(reading);
    if (body?.$case !== 'readings') return;
    const { items, replaces, source } = body.readings;
    const own = replaces.length > 0 ? this.platforms.get(vehicle)?.readings : undefined;
    if (own) own.points = own.points.filter(({ id }) => id === undefined || !replaces.includes(id));
    const pointOf = (item: Observation): Reading => {
      const { time, lat, lon, depth, id } = item;
      return { time, lat, lon, depth, values: usableValues(item), id: source === DIGEST ? id : undefined };
    };
    for (const [platform, measured] of groupBy(items, (item) => item.platform))
      this.of(platform)?.readings.add(measured.map(pointOf));
  }

  views(): TrailView[] {
    return Array.from(this.platforms, ([platform, { fixes, readings }]) => ({
      platform,
      fixes: [...fixes.points],
      readings: readings.points.map((point) => this.shown(platform, point)),
    }));
  }

  /** The lists themselves, whose points never change. */
  lists(): TrailPoint[][] {
    return [...this.platforms.values()].flatMap(({ fixes, readings }) => [fixes.points, readings.points]);
  }

  private shown(platform: string, { time, lat, lon, depth, values }: Reading): TrailReading {
    const { rejections } = this;
    if (rejections.standing.length === 0) return { time, lat, lon, depth, values };
    const kept = Object.entries(values).filter(([name]) => !rejections.covers(platform, time, name));
    return { time, lat, lon, depth, values: Object.fromEntries(kept) };
  }

  private revise(reading: Observation): void {
    const points = this.platforms.get(reading.platform)?.readings.points ?? [];
    const place = points.findLastIndex(({ time }) => time === reading.time);
    if (place >= 0) points[place] = { ...points[place], values: usableValues(reading) };
  }
}
