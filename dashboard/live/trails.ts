import type { TrailPoint, TrailReading, TrailView } from '#lib/api/room-views';
import { Trail, trailCapacity } from '#lib/api/trail';

const MAX_PLATFORMS = 500;

export interface PlatformTrails {
  fixes: Trail<TrailPoint>;
  readings: Trail<TrailReading>;
  /** What it has measured. */
  quantities: Set<string>;
}

/** Where each platform has been and what it read. It changes too often to copy, so those who draw it look at `version`. */
export class Trails {
  version = 0;
  /** False while it holds only what has been announced since the page was opened. */
  readonly hasHistory: boolean;
  readonly platforms = new Map<string, PlatformTrails>();

  constructor(
    private readonly fleetSize: number,
    views?: readonly TrailView[],
  ) {
    this.hasHistory = views !== undefined;
    for (const view of views ?? []) this.add(view);
  }

  add({ platform, fixes = [], readings = [] }: Partial<TrailView> & { platform: string }): void {
    if (!this.platforms.has(platform) && this.platforms.size < MAX_PLATFORMS) {
      const capacity = trailCapacity(Math.max(this.fleetSize, this.platforms.size));
      this.platforms.set(platform, {
        fixes: new Trail(capacity),
        readings: new Trail(capacity),
        quantities: new Set(),
      });
    }
    const own = this.platforms.get(platform);
    own?.fixes.add(fixes);
    own?.readings.add(readings);
    for (const { values } of readings)
      for (const quantity of Object.keys(values)) own?.quantities.add(quantity);
    this.version++;
  }

  measuring(quantity: string): string[] {
    return [...this.platforms].flatMap(([platform, { quantities }]) =>
      quantities.has(quantity) ? platform : [],
    );
  }
}

/** Splits points where the record has a gap, which is one much longer than those left by thinning. */
export function stretchesOf<Point extends { time: number }>(points: readonly Point[]): Point[][] {
  const steps = points.slice(1).map(({ time }, k) => time - points[k].time);
  const longest = Math.max(10, 3 * (steps.toSorted((a, b) => a - b).at(Math.floor(0.8 * steps.length)) ?? 0));
  const stretches: Point[][] = [];
  points.forEach((point, k) =>
    k === 0 || steps[k - 1] > longest ? stretches.push([point]) : stretches.at(-1)?.push(point),
  );
  return stretches;
}
