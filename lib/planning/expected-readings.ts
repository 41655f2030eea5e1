import type { Lattice } from '#lib/core/geo/lattice';
import { distance, type Position } from '#lib/core/geo/point';
import type { Heard } from './strategy.js';
import { AWASH, placeAlong, type Vehicle } from './vehicle.js';

/** Legs are searched for cell changes at this many points per spacing. */
const PROBES_PER_CELL = 4;

interface Sampler {
  chart: { lattice: Lattice };
  vehicle: Vehicle;
}

/** A place in each cell that the vehicle enters as it flies the path. */
export function cellsAlong(
  { chart: { lattice }, vehicle }: Sampler,
  start: Position,
  path: readonly Position[],
): Position[] {
  const places: Position[] = [];
  let cell = lattice.cellAt(start).key;
  for (const [k, to] of path.entries()) {
    const from = k === 0 ? start : path[k - 1];
    // An odd count keeps a diagonal step from probing the very corner that four cells share.
    const count = Math.ceil((PROBES_PER_CELL * distance(from, to)) / lattice.shape.spacing) | 1;
    for (let probe = 1; probe <= count; probe++) {
      const place = placeAlong(vehicle, from, to, probe / count);
      const { key } = lattice.cellAt(place);
      if (key !== cell) places.push(place);
      cell = key;
    }
  }
  return places;
}

/** Those of them whose readings will reach the map. */
export function expectedReadings(
  sampler: Sampler & { heard: Heard },
  start: Position,
  path: readonly Position[],
): Position[] {
  if (sampler.heard === 'nowhere') return [];
  return cellsAlong(sampler, start, path).filter(
    ({ depth }) => sampler.heard === 'everywhere' || depth <= AWASH,
  );
}
