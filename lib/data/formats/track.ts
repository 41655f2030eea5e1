import type { GeoPosition } from '#lib/core/geo/point';
import { positionAt, type TimedPosition } from '#lib/core/geo/position-at';
import type { DataFile } from './data-file.js';
import { checkLimit, LIMITS } from './limits.js';
import { findColumn } from './headings.js';
import { requireColumn } from './scattered.js';

const REACH = { between: 30, beside: 2 };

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
    return positionAt(this.fixes, time, REACH);
  }
}
