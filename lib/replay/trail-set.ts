import type { TrailPoint, TrailReading, TrailView } from '#lib/api/room-views';
import { Trail, trailCapacity } from '#lib/api/trail';
import { DIGEST } from '#lib/fleet/commands';
import { usableValues } from '#lib/quality/usable-values';
import type { Event, Observation } from '#proto/events';

const MAX_TRAILS = 500;

interface Trails {
  fixes: Trail<TrailPoint>;
  /** A digest's readings keep their ids, since the full data replaces them. */
  readings: Trail<TrailReading & { id?: string }>;
}

/** Every platform's positions and readings, folded from a journal and thinned for drawing. */
export class TrailSet {
  private readonly trails = new Map<string, Trails>();

  constructor(private readonly fleetSize: number) {}

  apply({ body, vehicle }: Event): void {
    if (body?.$case === 'track')
      this.of(vehicle)?.fixes.add(
        body.track.fixes.map(({ time, lat, lon, depth }) => ({ time, lat, lon, depth })),
      );
    if (body?.$case !== 'readings') return;
    const { items, replaces, source } = body.readings;
    const own = replaces.length > 0 ? this.trails.get(vehicle)?.readings : undefined;
    if (own) own.points = own.points.filter(({ id }) => id === undefined || !replaces.includes(id));
    const pointOf = (item: Observation): TrailReading & { id?: string } => {
      const { time, lat, lon, depth, id } = item;
      return { time, lat, lon, depth, values: usableValues(item), id: source === DIGEST ? id : undefined };
    };
    for (const item of items) this.of(item.platform)?.readings.add([pointOf(item)]);
  }

  views(): TrailView[] {
    return Array.from(this.trails, ([platform, { fixes, readings }]) => ({
      platform,
      fixes: [...fixes.points],
      readings: [...readings.points],
    }));
  }

  /** The lists themselves, whose points never change. */
  lists(): TrailPoint[][] {
    return [...this.trails.values()].flatMap(({ fixes, readings }) => [fixes.points, readings.points]);
  }

  private of(platform: string): Trails | undefined {
    if (!this.trails.has(platform) && this.trails.size < MAX_TRAILS) {
      const capacity = trailCapacity(Math.max(this.fleetSize, this.trails.size));
      this.trails.set(platform, { fixes: new Trail(capacity), readings: new Trail(capacity) });
    }
    return this.trails.get(platform);
  }
}
