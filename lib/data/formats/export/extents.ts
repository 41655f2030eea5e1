import { nearLongitude } from '#lib/core/geo/earth';
import type { Axis } from './cf.js';

export type Range = [least: number, most: number];

/** The most steps in time that are kept, to find the usual one. */
const STEPS = 10_000;

/** How far a file's data reaches along each axis, gathered a page at a time. */
export class Extents {
  /** Longitudes are kept both from −180° and from 0°, so that a stretch across either seam shows as short. */
  private readonly ranges = new Map<Axis | 'lonFromZero', Range>();
  private readonly steps: number[] = [];

  add(axis: Axis, values: ArrayLike<number> & Iterable<number>): void {
    for (const value of values) {
      this.widen(axis, axis === 'lon' ? nearLongitude(value) : value);
      if (axis === 'lon') this.widen('lonFromZero', nearLongitude(value, 180));
    }
    for (let k = 1; axis === 'time' && k < values.length && this.steps.length < STEPS; k++)
      if (values[k] > values[k - 1]) this.steps.push(values[k] - values[k - 1]);
  }

  /** Across 180°, the western longitude is the greater, as ACDD has it. */
  of(axis: Axis): Range | undefined {
    const [range, fromZero] = [this.ranges.get(axis), this.ranges.get('lonFromZero')];
    if (axis !== 'lon' || !range || !fromZero) return range;
    const isAcross = fromZero[1] - fromZero[0] < range[1] - range[0] - 1e-9;
    return isAcross ? [fromZero[0], Number((fromZero[1] - 360).toFixed(10))] : range;
  }

  /** The median. */
  get timeStep(): number | undefined {
    return this.steps.toSorted((a, b) => a - b).at(this.steps.length >> 1);
  }

  private widen(key: Axis | 'lonFromZero', value: number): void {
    const range = this.ranges.get(key);
    if (!range) this.ranges.set(key, [value, value]);
    else if (value < range[0]) range[0] = value;
    else if (value > range[1]) range[1] = value;
  }
}
