import type { GeoPosition } from '#lib/core/geo/point';
import { lerp, wrapAngle } from '#lib/core/numerics/scalar';
import type { DataFile } from './data-file.js';
import { checkLimit, LIMITS } from './limits.js';
import { findColumn } from '../quantities.js';
import { requireColumn } from './scattered.js';

export type TimedPosition = GeoPosition & { time: number };

/** In seconds. */
const MAX_INTERPOLATION = 30;
const MAX_EXTRAPOLATION = 2;

/** Where a platform was, for readings that have only a time. */
export class Track {
  private readonly fixes: TimedPosition[] = [];

  constructor(file: string, fixes: Iterable<TimedPosition>) {
    for (const fix of fixes) {
      if (Number.isFinite(fix.time + fix.lat + fix.lon + fix.depth)) this.fixes.push(fix);
      checkLimit(file, this.fixes.length, LIMITS.heldRows, 'or more positions', 'Split it by time.');
    }
    this.fixes.sort((a, b) => a.time - b.time);
  }

  static of(file: DataFile): Track {
    const [time, lat, lon] = ['time', 'lat', 'lon'].map((name) => requireColumn(file, name));
    const depth = findColumn(file.records?.columns ?? [], 'depth');
    const fixes = function* (): Generator<TimedPosition> {
      for (const { values } of file.records?.rows() ?? [])
        yield { time: values[time], lat: values[lat], lon: values[lon], depth: values[depth] ?? 0 };
    };
    return new Track(file.name, fixes());
  }

  positionAt(time: number): GeoPosition | undefined {
    let [low, high] = [0, this.fixes.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.fixes[middle].time <= time) low = middle + 1;
      else high = middle;
    }
    const around = this.fixes.slice(Math.max(0, low - 1), low + 1);
    const [before, after] = around;
    if (around.length < 2 || after.time - before.time > MAX_INTERPOLATION)
      return around.find((fix) => Math.abs(fix.time - time) <= MAX_EXTRAPOLATION);
    const share = (time - before.time) / (after.time - before.time);
    const lon = wrapAngle(before.lon + share * wrapAngle(after.lon - before.lon));
    return { lat: lerp(before.lat, after.lat, share), lon, depth: lerp(before.depth, after.depth, share) };
  }
}
