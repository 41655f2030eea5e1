// Statistics of values, which add up. A block stores its own, so that a long span's bins need none of its readings.
import { entryOf } from '#lib/core/maps';
import { flagOf } from '../quality/usable-values.js';
import { roundSize } from '../selections/round-size.js';
import type { Block, Kind } from './block.js';

/** As stored, in 64-bit floats. Before them come the number of the variable among the block's, and the flag. */
const STORED = [
  'count',
  'mean',
  'squares',
  'min',
  'max',
  'lat',
  'lon',
  'first',
  'last',
  'minDepth',
  'maxDepth',
] as const;
/** As many as a profile is drawn with. */
const CELLS = 30;

export class Tally {
  count = 0;
  mean = 0;
  /** Of the differences from the mean. */
  squares = 0;
  min = Infinity;
  max = -Infinity;
  /** Sums. */
  lat = 0;
  lon = 0;
  first = Infinity;
  last = -Infinity;
  minDepth = Infinity;
  maxDepth = -Infinity;

  constructor(
    readonly variable: string,
    readonly flag = 0,
  ) {}

  /** Welford's update. */
  add(value: number, time: number, lat: number, lon: number, depth: number): void {
    const step = value - this.mean;
    this.mean += step / ++this.count;
    this.squares += step * (value - this.mean);
    this.lat += lat;
    this.lon += lon;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (time < this.first) this.first = time;
    if (time > this.last) this.last = time;
    if (depth < this.minDepth) this.minDepth = depth;
    if (depth > this.maxDepth) this.maxDepth = depth;
  }

  /** Chan's. The other's longitudes are moved by `turn` degrees. */
  merge(other: Tally, turn: number): void {
    const [step, share] = [other.mean - this.mean, other.count / (this.count + other.count)];
    this.squares += other.squares + step * step * this.count * share;
    this.mean += step * share;
    this.count += other.count;
    this.lat += other.lat;
    this.lon += other.lon + turn * other.count;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    this.first = Math.min(this.first, other.first);
    this.last = Math.max(this.last, other.last);
    this.minDepth = Math.min(this.minDepth, other.minDepth);
    this.maxDepth = Math.max(this.maxDepth, other.maxDepth);
  }
}

/** Bins start at multiples of their size. The nudge puts 0.3 into the bin of 0.1 that starts there. */
export function binOf(value: number, size: number | undefined): number {
  return size ? Math.floor(value / size + 1e-9) + 0 : 0;
}

/** The height in metres of the cells of a block's stored profile. */
export function cellHeight({ minDepth, maxDepth }: Pick<Tally, 'minDepth' | 'maxDepth'>): number {
  return roundSize(Math.max(0.011, (maxDepth - minDepth) / CELLS));
}

/** By variable, flag and cell of depth. */
export function talliesOf(block: Block, height: number): Tally[] {
  const { time, lat, lon, depth, values, kindOf, starts } = block;
  const series = new Map<string, Map<number, Tally>>();
  const cellsOf = ({ variables, quality }: Kind): Map<number, Tally>[] =>
    variables.map((name) =>
      entryOf(series, `${flagOf(quality, name)}${name}`, () => new Map<number, Tally>()),
    );
  const byKind = block.kinds.map(cellsOf);
  for (let k = 0; k < block.count; k++) {
    const [own, cell] = [byKind[kindOf[k]], binOf(depth[k], height)];
    for (let j = 0; j < own.length; j++) {
      let tally = own[j].get(cell);
      if (!tally) {
        const { variables, quality } = block.kinds[kindOf[k]];
        own[j].set(cell, (tally = new Tally(variables[j], flagOf(quality, variables[j]))));
      }
      tally.add(values[starts[k] + j], time[k], lat[k], lon[k], depth[k]);
    }
  }
  return [...series.values()].flatMap((cells) => [...cells.values()]);
}

/** Over all cells. */
export function totalsOf(tallies: readonly Tally[]): Tally[] {
  const totals: Tally[] = [];
  for (const tally of tallies) {
    const last = totals.at(-1);
    if (last?.variable !== tally.variable || last.flag !== tally.flag)
      totals.push(new Tally(tally.variable, tally.flag));
    totals[totals.length - 1].merge(tally, 0);
  }
  return totals;
}

export function packTallies(tallies: readonly Tally[], variables: readonly string[]): Uint8Array {
  const floats = new Float64Array((2 + STORED.length) * tallies.length);
  let at = 0;
  for (const tally of tallies) {
    floats[at++] = variables.indexOf(tally.variable);
    floats[at++] = tally.flag;
    for (const key of STORED) floats[at++] = tally[key];
  }
  return new Uint8Array(floats.buffer);
}

export function unpackTallies(bytes: Uint8Array, variables: readonly string[]): Tally[] {
  const floats = new Float64Array(new Uint8Array(bytes).buffer);
  const tallies: Tally[] = [];
  for (let at = 0; at < floats.length;) {
    const tally = new Tally(variables[floats[at++]], floats[at++]);
    for (const key of STORED) tally[key] = floats[at++];
    tallies.push(tally);
  }
  return tallies;
}
