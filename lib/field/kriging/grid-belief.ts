import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import { clamp } from '#lib/core/numerics/scalar';
import { DAY } from '#lib/core/units';
import type { Spot } from '../belief.js';
import type { BeliefState } from '../belief-state.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import { atTime } from '../place.js';
import { CellPasses, type Pass } from './cell-passes.js';
import { KrigedBelief } from './kriged-belief.js';
import type { LatticeCovariance } from './prior-covariance.js';
import { type Site, siteAt } from './site.js';

/** A pass lasts at most this share of the time range, or of a day where only the prior changes. */
const LONGEST_PASS = 1 / 50;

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
): Site {
  const moment = atTime(cell, (first + last) / 2);
  const weight = field.likelihood.name === 'poisson' ? readings : 1;
  const site = siteAt(moment, platform, sum / readings, field.prior(moment), weight);
  site.last = last;
  return site;
}

export function longestPass({ covariance, isPriorTimed }: Field): number {
  return LONGEST_PASS * Math.min(covariance.settings.range.time ?? Infinity, isPriorTimed ? DAY : Infinity);
}

/** `grid` and `gmrf`: the field has one value in each cell, and a pass through a cell is a site. */
export class GridBelief extends KrigedBelief {
  private readonly passes: CellPasses;

  constructor(field: Field, lattice: Lattice, prior: LatticeCovariance) {
    super(field, lattice, prior, { close: field.maxPoints, loose: field.maxPoints, forgets: true });
    this.passes = new CellPasses(longestPass(field));
  }

  add(readings: readonly Reading[]): Reading[] {
    // A pass becomes a site when the next one starts, and not anew with each of its readings.
    let open: { cell: Spot; platform: string; pass: Pass; replaced: Pass[] } | undefined;
    const close = (): void => {
      if (!open) return;
      const { cell, platform, pass, replaced } = open;
      for (const earlier of replaced) this.thinned.remove(passSite(this.field, cell, platform, earlier));
      this.thinned.add(passSite(this.field, cell, platform, pass));
      this.kriging.invalidate();
    };
    const used = readings.filter((reading) => {
      const cell = this.locate(reading);
      if (cell.node === undefined && !this.prior.informsMap(atTime(cell, reading.time))) return false;
      const { pass, joined } = this.passes.add(cell.key, reading);
      if (joined.length === 1 && joined[0] === open?.pass) open.pass = pass;
      else {
        close();
        open = { cell, platform: reading.platform, pass, replaced: joined };
      }
      return true;
    });
    close();
    return used;
  }

  locate(position: Position): Spot {
    return cellSpot(this.field, this.lattice, position);
  }

  override save(): BeliefState {
    return { ...super.save(), passes: this.passes.save() };
  }

  override restore(state: BeliefState): void {
    super.restore(state);
    this.passes.restore(state.passes);
  }
}
