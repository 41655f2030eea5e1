import type { Lattice } from '#lib/core/geo/lattice';
import type { Field } from './field.js';

/** Remembers what is made from a field and its lattice, so that every model of that field shares it. */
export function perLattice<T>(
  make: (field: Field, lattice: Lattice) => T,
): (field: Field, lattice: Lattice) => T {
  const made = new WeakMap<Field, { lattice: Lattice; value: T }>();
  return (field, lattice) => {
    const known = made.get(field);
    const value = known?.lattice === lattice ? known.value : make(field, lattice);
    made.set(field, { lattice, value });
    return value;
  };
}
