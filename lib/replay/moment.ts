import type { TrailPoint, TrailReading, TrailView } from '#lib/api/room-views';
import { Trail, trailCapacity } from '#lib/api/trail';
import type { Campaign } from '#lib/campaign/campaign';
import { DIGEST } from '#lib/fleet/commands';
import { Fleet } from '#lib/fleet/fleet';
import { usableValues } from '#lib/quality/usable-values';
import type { Event } from '#proto/events';
import { deepCopy } from './deep-copy.js';

/** Older commands have ended, and a moment shows only the latest. */
const KEPT_COMMANDS = 30;
export const MAX_TRAILS = 500;

interface Trails {
  fixes: Trail<TrailPoint>;
  /** A digest's readings keep their ids, since the full data replaces them. */
  readings: Trail<TrailReading & { id?: string }>;
}

/** All that the shore knew at one journal position. A copy can go on from there. */
export class Moment<Settings extends Campaign> {
  fleet: Fleet<Settings>;
  private readonly trails = new Map<string, Trails>();

  constructor(campaign: Settings) {
    this.fleet = new Fleet(campaign);
  }

  /** Vehicles keep what they have reported under earlier settings. */
  redefine(campaign: Settings): void {
    const before = this.fleet;
    this.fleet = new Fleet(campaign);
    this.fleet.seq = before.seq;
    this.fleet.sight([...before.ships.values()]);
    for (const [name, member] of this.fleet.members)
      member.state = before.members.get(name)?.state ?? member.state;
  }

  apply(event: Event): void {
    this.fleet.apply(event);
    const { body, vehicle } = event;
    if (body?.$case === 'command')
      this.fleet.members.get(vehicle)?.state.commands.splice(0, this.surplus(vehicle));
    if (body?.$case === 'track')
      this.trailsOf(vehicle)?.fixes.add(
        body.track.fixes.map(({ time, lat, lon, depth }) => ({ time, lat, lon, depth })),
      );
    if (body?.$case !== 'readings') return;
    const { items, replaces, source } = body.readings;
    const own = replaces.length > 0 ? this.trails.get(vehicle)?.readings : undefined;
    if (own) own.points = own.points.filter(({ id }) => id === undefined || !replaces.includes(id));
    for (const platform of new Set(items.map((item) => item.platform))) {
      const readings = items.filter((item) => item.platform === platform);
      this.trailsOf(platform)?.readings.add(
        readings.map((item) => {
          const { time, lat, lon, depth, id } = item;
          return {
            time,
            lat,
            lon,
            depth,
            values: usableValues(item),
            id: source === DIGEST ? id : undefined,
          };
        }),
      );
    }
  }

  trailViews(): TrailView[] {
    return Array.from(this.trails, ([platform, { fixes, readings }]) => ({
      platform,
      fixes: [...fixes.points],
      readings: [...readings.points],
    }));
  }

  copy(): this {
    // The settings and the points never change, so every copy shares them.
    const { campaign, members } = this.fleet;
    const points = [...this.trails.values()].flatMap(({ fixes, readings }) => [
      fixes.points,
      readings.points,
    ]);
    return deepCopy(
      this,
      new Map<unknown, unknown>([
        [campaign, campaign],
        ...Array.from(members.values(), ({ vehicle }) => [vehicle, vehicle] as const),
        ...points.map((list) => [list, [...list]] as const),
      ]),
    );
  }

  private surplus(vehicle: string): number {
    const state = this.fleet.members.get(vehicle)?.state;
    if (!state) return 0;
    const firstOpen = state.open.length > 0 ? state.commands.indexOf(state.open[0]) : Infinity;
    return Math.max(0, Math.min(firstOpen, state.commands.length - KEPT_COMMANDS));
  }

  private trailsOf(platform: string): Trails | undefined {
    if (!this.trails.has(platform) && this.trails.size < MAX_TRAILS) {
      const capacity = trailCapacity(this.fleet.members.size);
      this.trails.set(platform, { fixes: new Trail(capacity), readings: new Trail(capacity) });
    }
    return this.trails.get(platform);
  }
}
