import type { TrailPoint, TrailReading } from '#lib/api/room-views';
import { Trail, TRAIL_TIP } from './trail.js';

const MAX_PLATFORMS = 500;
/** The points that all of a campaign's trails of one kind share, and the most that one has. */
const POINTS = { shared: 15_000, most: 3000 };

export interface PlatformTrails<Reading extends TrailReading = TrailReading> {
  fixes: Trail<TrailPoint>;
  readings: Trail<Reading>;
}

/** Each platform's positions and readings, thinned for drawing. */
export class Trails<Reading extends TrailReading = TrailReading> {
  readonly platforms = new Map<string, PlatformTrails<Reading>>();

  constructor(public fleetSize: number) {}

  /** Undefined if there is no room for another platform. */
  protected of(platform: string): PlatformTrails<Reading> | undefined {
    const { platforms, fleetSize } = this;
    if (!platforms.has(platform) && platforms.size < MAX_PLATFORMS) {
      const share = Math.round(POINTS.shared / Math.max(1, fleetSize, platforms.size));
      const capacity = Math.max(2 * TRAIL_TIP, Math.min(POINTS.most, share));
      platforms.set(platform, { fixes: new Trail(capacity), readings: new Trail(capacity) });
    }
    return platforms.get(platform);
  }
}
