import type { LatLon } from '#lib/core/geo/point';
import { groupBy } from '#lib/core/maps';
import { firstWhere } from '#lib/core/numerics/bisect';
import { clamp } from '#lib/core/numerics/scalar';
import type { Dive } from '#proto/events';

/** The corrections of underwater tracks. */
export class Dives {
  private readonly platforms: Map<string, Dive[]>;

  /** Each platform's are in order. */
  constructor(dives: readonly (Dive & { platform: string })[]) {
    this.platforms = groupBy(dives, ({ platform }) => platform);
  }

  mayMove(platform: string, first: number, last: number): boolean {
    return (this.endingAfter(platform, first)?.began ?? Infinity) < last;
  }

  /**
   * A position takes its share of its dive's jump, rising with time to the last dead-reckoned position. A filter makes
   * the jump itself in uneven steps, so positions within it are reckoned back from the fix. Undefined outside a dive.
   */
  corrected(platform: string, { time, lat, lon }: LatLon & { time: number }): LatLon | undefined {
    const dive = this.endingAfter(platform, time);
    if (!dive || time <= dive.began) return undefined;
    const [share, untilFix] = [(time - dive.began) / (dive.reckoned - dive.began), dive.fixed - time];
    const [north, east] =
      share > 1
        ? [dive.fixLat - dive.latRate * untilFix, dive.fixLon - dive.lonRate * untilFix]
        : [lat + dive.lat * share, lon + dive.lon * share];
    return { lat: clamp(north, -90, 90), lon: east };
  }

  private endingAfter(platform: string, time: number): Dive | undefined {
    const own = this.platforms.get(platform);
    return own?.at(firstWhere(own, ({ fixed }) => fixed > time));
  }
}
