import type { Lattice } from '#lib/core/geo/lattice';
import type { Field } from './field.js';
import { perLattice } from './per-lattice.js';
import { atTime } from './place.js';

const lastMade = perLattice(() => ({ time: NaN, mean: new Float64Array() }));

/** μ at every node. Shared, so not to be changed. */
export function priorMean(field: Field, lattice: Lattice, time: number): Float64Array {
  const last = lastMade(field, lattice);
  const when = field.isPriorTimed ? time : field.startTime;
  if (last.time !== when) {
    last.mean = Float64Array.from(lattice.nodes, (node) => field.prior(atTime(node, when)));
    last.time = when;
  }
  return last.mean;
}
