import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import type { Spot } from '../belief.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import { atTime } from '../place.js';
import { cellSpot } from './grouping.js';
import { KrigedBelief } from './kriged-belief.js';
import type { LatticeCovariance } from './prior-covariance.js';

/** `grid` and `gmrf`: the field has one value in each cell, and a pass through a cell is a site. */
export class GridBelief extends KrigedBelief {
  constructor(field: Field, lattice: Lattice, prior: LatticeCovariance) {
    // `auto` may yet learn that old readings still hold.
    super(field, lattice, prior, { close: field.maxPoints, loose: field.maxPoints, forgets: !field.auto });
  }

  add(readings: readonly Reading[]): Reading[] {
    return this.addPasses(
      readings,
      (cell, time) => cell.node !== undefined || this.prior.informsMap(atTime(cell, time)),
    );
  }

  locate(position: Position): Spot {
    return cellSpot(this.field, this.lattice, position);
  }
}
