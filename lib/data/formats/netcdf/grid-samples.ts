import { cellDiagonal } from '../bounds.js';
import type { Samples, Window } from '../data-file.js';
import type { Profile } from '#lib/field/profile-interpolator';
import { product, type Variable } from './dataset.js';
import { type OpenDataset, type Patch, patchOf } from './horizontal.js';
import { conversionIn, quantityIn, statedOf } from './naming.js';
import { readSlab, type Slab, timesAlong } from './slab.js';
import { unpack } from './unpack.js';
import { depthsOf } from './vertical.js';

const CHEAP_TO_READ = 4_000_000;

export function gridSamples(file: OpenDataset, variable: Variable, { bounds }: Window): Samples {
  const patch = patchOf(file, variable, bounds);
  const slab = readSlab(file, variable, patch);
  const stated = { ...statedOf(variable), quantity: quantityIn(variable) };
  const { unit, scale, offset } = conversionIn(file, variable, stated.quantity ?? '');
  const at: Slab['at'] = (step, k, place) => slab.at(step, k, place) * scale + offset;
  return {
    ...toSamples(file, patch, { ...slab, at }, unit),
    stated,
    everywhere: product(variable.shape) <= CHEAP_TO_READ ? () => unpack(variable) : undefined,
  };
}

export function toSamples(file: OpenDataset, patch: Patch, slab: Slab, unit: string | undefined): Samples {
  const { places } = patch;
  const depthAt = slab.level === undefined ? undefined : depthsOf(file, slab.level, patch);
  const profileAt = (step: number, place: number): Profile => {
    const profile: Profile = { depths: [], values: [] };
    for (let k = 0; k < slab.levels; k++) {
      const [depth, value] = [depthAt?.(step, k, place) ?? 0, slab.at(step, k, place)];
      if (Number.isNaN(depth + value)) continue;
      profile.depths.push(depth);
      profile.values.push(value);
    }
    // ROMS counts its levels from the bottom.
    if (profile.depths[0] > profile.depths[1])
      for (const list of [profile.depths, profile.values]) list.reverse();
    return profile;
  };
  return {
    unit,
    places,
    times: timesAlong(file, slab.time),
    steps: Array.from({ length: slab.steps }, (_, step) => places.map((_, place) => profileAt(step, place))),
    hasDepth: depthAt !== undefined,
    cellSize: cellDiagonal(places, places.length / patch.rows[1]),
  };
}
