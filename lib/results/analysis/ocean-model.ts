import Flatbush from 'flatbush';
import type { Series } from '#lib/campaign/resolve-series';
import type { Moment } from '#lib/field/place';
import type { Position } from '#lib/core/geo/point';
import { lerp } from '#lib/core/numerics/scalar';

/** What an ocean model gives where and when a reading was taken, or NaN. */
export type OceanModel = (moment: Moment) => number;

/** Metres within which a row is taken to be at a reading. */
const SAME_PLACE = { lateral: 5, depth: 0.25 };

/** Linear between its time steps, and held before the first and after the last. */
export function griddedModel({ times, steps }: Pick<Series, 'times' | 'steps'>): OceanModel {
  return (moment) => {
    const next = times.findIndex((time) => time > moment.time);
    if (next <= 0) return steps[next === 0 ? 0 : steps.length - 1](moment);
    const share = (moment.time - times[next - 1]) / (times[next] - times[next - 1]);
    return lerp(steps[next - 1](moment), steps[next](moment), share);
  };
}

/** A model that someone has already sampled along the tracks. Each reading takes the row at its own place. */
export function sampledModel(rows: readonly (Position & { value: number })[]): OceanModel {
  const index = new Flatbush(rows.length);
  for (const { east, north } of rows) index.add(east, north, east, north);
  index.finish();
  return (moment) => {
    const isLevel = (k: number): boolean => Math.abs(rows[k].depth - moment.depth) <= SAME_PLACE.depth;
    const near = index.neighbors(moment.east, moment.north, 1, SAME_PLACE.lateral, isLevel);
    return near.length > 0 ? rows[near[0]].value : NaN;
  };
}
