import type { GeoPosition } from '#lib/core/geo/point';
import { positionAt } from '#lib/core/geo/position-at';
import type { Fix } from '#proto/events';

export interface Sample {
  time: number;
  entity: number;
  values: Record<string, number>;
}

export type PlacedSample = Sample & GeoPosition;

/** All in seconds. Frames are not sent in time order, so a sample waits for its neighbours. */
const WAIT = 0.5;
const REACH = { between: 10, beside: 5 };
const MAX_FIXES = 1200;
const MAX_SAMPLES = 2000;

/** IMC sensor messages carry no position. Gives them one by time, between the fixes on either side. */
export class ReadingJoiner {
  /** How many samples had no fix near them in time. */
  unplaced = 0;
  onUnplaced: ((sample: Sample) => void) | undefined;
  private readonly fixes: Fix[] = [];
  private readonly waiting = new Map<string, Sample>();

  constructor(private readonly onSample: (sample: PlacedSample) => void) {}

  /** Values that one entity sends with the same timestamp are one sample. */
  addValue(time: number, entity: number, quantity: string, value: number): void {
    const key = `${time}/${entity}`;
    const sample = this.waiting.get(key) ?? { time, entity, values: {} };
    sample.values[quantity] = value;
    this.waiting.set(key, sample);
    if (this.waiting.size > MAX_SAMPLES) this.flush();
  }

  addFix(fix: Fix): void {
    const { fixes } = this;
    const at = fixes.findLastIndex(({ time }) => time <= fix.time) + 1;
    fixes.splice(at, 0, fix);
    // Forget the end that is further from the present, which is not the older one if the clock was set back.
    if (fixes.length > MAX_FIXES) fixes.splice(at > MAX_FIXES / 2 ? 0 : -MAX_FIXES / 4, MAX_FIXES / 4);
    this.flush(fix.time - WAIT);
  }

  /** For a clock that has been set back, and so will give the same stamps again at other places. */
  forgetAfter(time: number): void {
    this.flush();
    this.fixes.length = this.fixes.findLastIndex((fix) => fix.time <= time) + 1;
  }

  /** Places the waiting samples up to a time, or all of them. */
  flush(until = Infinity): void {
    for (const [key, sample] of this.waiting) {
      if (sample.time > until) continue;
      this.waiting.delete(key);
      const position = positionAt(this.fixes, sample.time, REACH);
      if (position) this.onSample({ ...sample, ...position });
      else {
        this.unplaced++;
        this.onUnplaced?.(sample);
      }
    }
  }
}
