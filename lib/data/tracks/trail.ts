import { firstWhere } from '#lib/core/numerics/bisect';

/** The latest points are all kept. */
export const TRAIL_TIP = 120;

/** Points in order of time, thinned so that a campaign of any length takes the same memory. */
export class Trail<Point extends { time: number }> {
  /** Seconds. It never shrinks, so each thinning keeps a subset of the last. */
  private span = 2 ** -6;

  points: Point[] = [];

  constructor(private readonly capacity: number) {}

  /** Points may be late or repeated. */
  add(fresh: readonly Point[]): void {
    const { points } = this;
    for (const point of fresh) {
      if (point.time > (points.at(-1)?.time ?? -Infinity)) points.push(point);
      else {
        const at = firstWhere(points, ({ time }) => time >= point.time);
        points.splice(at, points.at(at)?.time === point.time ? 1 : 0, point);
      }
    }
    if (this.points.length > this.capacity) this.thin();
  }

  /** Keeps one point in each of a number of equal spans, so that early hours fade no faster than late ones. */
  private thin(): void {
    const tip = this.points.splice(-TRAIL_TIP);
    const { points } = this;
    const room = 0.8 * (this.capacity - TRAIL_TIP);
    // Pauses in the record take up no room.
    for (; ; this.span *= 2) {
      const slot = (k: number): number => Math.floor(points[k].time / this.span);
      this.points = points.filter((_, k) => k === 0 || slot(k) !== slot(k - 1));
      if (this.points.length <= room) break;
    }
    this.points.push(...tip);
  }
}
