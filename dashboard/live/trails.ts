import type { TrailView } from '#lib/api/room-views';
import { Trails } from '#lib/data/tracks/trails';
import { entryOf } from '#lib/core/maps';

/** The trails on show. They change too often to copy, so those who draw them look at `version`. */
export class ShownTrails extends Trails {
  version = 0;
  /** False while it holds only what has been announced since the page was opened. */
  readonly hasHistory: boolean;
  private readonly quantities = new Map<string, Set<string>>();

  constructor(fleetSize: number, views?: readonly TrailView[]) {
    super(fleetSize);
    this.hasHistory = views !== undefined;
    for (const view of views ?? []) this.add(view);
  }

  add({ platform, fixes = [], readings = [] }: Partial<TrailView> & { platform: string }): void {
    const own = this.of(platform);
    if (!own) return;
    own.fixes.add(fixes);
    own.readings.add(readings);
    const measured = entryOf(this.quantities, platform, () => new Set<string>());
    for (const { values } of readings) for (const quantity of Object.keys(values)) measured.add(quantity);
    this.version++;
  }

  measuring(quantity: string): string[] {
    return [...this.quantities].flatMap(([platform, measured]) => (measured.has(quantity) ? platform : []));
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
