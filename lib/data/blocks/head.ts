import type { Bounds } from '../formats/data-file.js';
import { flagOf } from '../quality/usable-values.js';
import type { Block } from './block.js';

/** A platform's readings between two ordinals, which are all in one block. It stays so when blocks are joined. */
export interface Stretch {
  platform: string;
  firstOrdinal: number;
  lastOrdinal: number;
}

/** What is known of a block without reading it. */
export interface Head extends Stretch {
  count: number;
  first: number;
  last: number;
  south: number;
  north: number;
  west: number;
  east: number;
  minDepth: number;
  maxDepth: number;
  variables: string[];
  /** Bit n is set if a value has flag n. */
  flags: number;
  /** It has tallies, and is never joined to another. */
  isSealed: boolean;
}

export function flagBits(flags: readonly number[]): number {
  return flags.reduce((bits, flag) => bits | (1 << flag), 0);
}

export function headOf(block: Block, { firstOrdinal, lastOrdinal }: Stretch, isSealed: boolean): Head {
  const { platform, count, kinds } = block;
  const [[first, last], [south, north], [west, east], [minDepth, maxDepth]] = [
    block.time,
    block.lat,
    block.lon,
    block.depth,
  ].map(extent);
  return {
    platform,
    firstOrdinal,
    lastOrdinal,
    count,
    first,
    last,
    south,
    north,
    west,
    east,
    minDepth,
    maxDepth,
    variables: [...new Set(kinds.flatMap(({ variables }) => variables))],
    flags: flagBits(
      kinds.flatMap(({ variables, quality }) => variables.map((name) => flagOf(quality, name))),
    ),
    isSealed,
  };
}

/** Readings to a leg. */
const LEG = 24;

/** The extents of a block's track, part by part. */
export function legsOf({ lat, lon, count }: Block): Bounds[] {
  return Array.from({ length: Math.ceil(count / LEG) }, (_, k) => {
    const [[south, north], [west, east]] = [lat, lon].map((column) =>
      extent(column.subarray(k * LEG, (k + 1) * LEG)),
    );
    return { south, north, west, east };
  });
}

function extent(column: Float64Array): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of column) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return Number.isFinite(high - low) ? [low, high] : [0, 0];
}
