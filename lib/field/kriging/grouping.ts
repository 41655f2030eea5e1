import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import { clamp } from '#lib/core/numerics/scalar';
import { DAY } from '#lib/core/units';
import type { Spot } from '../belief.js';
import { logDepth } from '../covariance.js';
import { type Field, keepsPlaces, mergingOf } from '../field.js';
import { atTime } from '../place.js';
import type { Pass } from './cell-passes.js';
import { type Site, siteAt } from './site.js';

/** A pass lasts at most this share of the time range, or of a day where only the prior changes. */
const LONGEST_PASS = 1 / 50;
/** The bins of `points` with `auto`: seconds, a step in ln(depth + 0.5), a share of the area's diagonal, and metres. */
const BIN = { seconds: 20, depth: 0.1, side: 1 / 128, leastSide: 20 };

/** How readings are averaged into sites: by their pass through a cell. */
export interface Grouping {
  /** Seconds. */
  longest: number;
  cellOf(position: Position): Spot;
  siteOf(cell: Spot, platform: string, pass: Pass): Site;
}

/** The cell that holds a position. */
export function cellSpot({ covariance }: Field, lattice: Lattice, position: Position): Spot {
  const { depths } = lattice.shape;
  // With no decay in depth, water above or below the layers is the same as the nearest layer's.
  const depth =
    covariance.depthDecay > 0 ? position.depth : clamp(position.depth, depths[0], depths[depths.length - 1]);
  return lattice.cellAt({ east: position.east, north: position.north, depth });
}

/** Counts are independent, so a pass of them weighs as many as it has. Any other pass is one reading. */
export function passSite(
  field: Field,
  cell: Position,
  platform: string,
  { first, last, sum, readings }: Pass,
  time = (first + last) / 2,
): Site {
  const moment = atTime(cell, time);
  const weight = field.likelihood.name === 'poisson' ? readings : 1;
  const site = siteAt(moment, platform, sum / readings, field.prior(moment), weight);
  site.last = last;
  return site;
}

/** On a lattice a site is at its cell's centre, unless the field keeps places. With `points` and `auto` the cells are bins. */
export function groupingOf(field: Field, lattice: Lattice): Grouping {
  const { model, auto, isPriorTimed } = field;
  if (model.kind !== 'points' || !auto) {
    const range = mergingOf(field).settings.range.time ?? Infinity;
    return {
      longest: LONGEST_PASS * Math.min(range, isPriorTimed ? DAY : Infinity),
      cellOf: (position) => cellSpot(field, lattice, position),
      siteOf: (cell, platform, pass) =>
        passSite(field, keepsPlaces(field) ? pass.centre : cell, platform, pass),
    };
  }
  const side = Math.max(BIN.leastSide, BIN.side * auto.setting.extent);
  return {
    longest: BIN.seconds,
    cellOf({ east, north, depth }) {
      const layer = auto.setting.variesWithDepth ? Math.floor(logDepth(depth) / BIN.depth) : 0;
      const key = `${Math.floor(east / side)},${Math.floor(north / side)},${layer}`;
      return { east, north, depth, node: undefined, key };
    },
    siteOf: (_, platform, pass) => passSite(field, pass.centre, platform, pass, pass.centre.time),
  };
}
