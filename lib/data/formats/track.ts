import type { GeoPosition } from '#lib/core/geo/point';
import { positionAt, type Reach, type TimedPosition } from '#lib/core/geo/position-at';
import type { DataFile } from './data-file.js';
import { checkLimit, LIMITS } from './limits.js';
import { findColumn } from './headings.js';
import { requireColumn } from './scattered.js';

/** Seconds. A sparse track is followed across three of its usual steps, within these bounds. */
const BETWEEN = { least: 30, most: 1800 };
const BESIDE = 2;

/** Where a platform was, for readings that have only a time. */
export class Track {
  private readonly fixes: TimedPosition[] = [];

  private readonly reach: Reach;

  constructor(file: string, fixes: Iterable<TimedPosition>, gap?: number) {
    for (const fix of fixes) {
      if (Number.isFinite(fix.time + fix.lat + fix.lon + fix.depth)) this.fixes.push(fix);
      checkLimit(file, this.fixes.length, LIMITS.heldRows, 'or more positions', 'Split it by time.');
    }
    this.fixes.sort((a, b) => a.time - b.time);
    const steps = Float64Array.from(this.fixes.slice(1), ({ time }, k) => time - this.fixes[k].time).sort();
    const usual = steps.at(steps.length >> 1) ?? 0;
    this.reach = {
      between:
        gap ?? (usual > 10 && usual <= BETWEEN.most ? Math.min(3 * usual, BETWEEN.most) : BETWEEN.least),
      beside: BESIDE,
    };
  }

  static of(file: DataFile, gap?: number): Track {
    const [time, lat, lon] = ['time', 'lat', 'lon'].map((name) => requireColumn(file, name));
    const depth = findColumn(file.records?.columns ?? [], 'depth');
    const fixes = function* (): Generator<TimedPosition> {
      for (const { values } of file.records?.rows() ?? [])
        yield { time: values[time], lat: values[lat], lon: values[lon], depth: values[depth] ?? 0 };
    };
    return new Track(file.name, fixes(), gap);
  }

  positionAt(time: number): GeoPosition | undefined {
    return positionAt(this.fixes, time, this.reach);
  }
}
