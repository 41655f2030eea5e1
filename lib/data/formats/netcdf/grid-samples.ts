import { cellDiagonal } from '../bounds.js';
import type { Samples, Window } from '../data-file.js';
import type { Profile } from '#lib/field/profile-interpolator';
import { product, type Variable } from './dataset.js';
import { flagsStated } from './flag-variables.js';
import { patchOf } from './horizontal.js';
import type { OpenDataset, Patch } from './open-dataset.js';
import { landTest, maskOf } from './land-mask.js';
import { conversionIn, quantityIn, statedOf } from './naming.js';
import { readSlab, type Slab, timesAlong } from './slab.js';
import { unpack } from './unpack.js';
import { depthsOf } from './vertical.js';

const CHEAP_TO_READ = 4_000_000;

export function gridSamples(file: OpenDataset, variable: Variable, { bounds, isSeabed }: Window): Samples {
  const patch = patchOf(file, variable, bounds);
  const slab = readSlab(file, variable, patch);
  const stated = { ...statedOf(variable), quantity: quantityIn(variable) };
  const { unit, scale, offset } = conversionIn(file, variable, stated.quantity ?? '');
  const isDry = isSeabed
    ? maskedLand(file, variable, patch)
    : slab.time === undefined
      ? undefined
      : dryNodes(file, patch);
  const at: Slab['at'] = (step, k, place) =>
    isDry?.(step, place) ? NaN : slab.at(step, k, place) * scale + offset;
  for (const flags of file.variables.filter(
    (other) => flagsStated(file, other)?.of?.includes(variable.name) ?? other.name === 'quality_level',
  ))
    file.warnings.add(`${flags.name} holds quality flags, which are not applied to a grid.`);
  return {
    ...toSamples(file, patch, { ...slab, at }, unit),
    stated,
    everywhere: product(variable.shape) <= CHEAP_TO_READ ? () => unpack(variable) : undefined,
  };
}

type DryTest = (step: number, place: number) => boolean;

function maskedLand(file: OpenDataset, variable: Variable, patch: Patch): DryTest | undefined {
  const mask = maskOf(file, variable);
  if (!mask) return undefined;
  const [slab, isLand] = [readSlab(file, mask, patch), landTest(mask)];
  return (_, place) => isLand(slab.at(0, 0, place));
}

/** A model keeps stale values where the tide has left. */
function dryNodes(file: OpenDataset, patch: Patch): DryTest | undefined {
  const mask = file.variables.find(
    ({ name, dimensions }) =>
      /^(wet_(nodes|cells)|wetdry_(node|mask_rho)|dryFlagNode)$/.test(name) &&
      dimensions.includes(patch.dimensions[1]),
  );
  const slab = mask && readSlab(file, mask, patch);
  // SCHISM's flags are 1 where it is dry, and the others' where it is wet.
  const dry = /^(wetdry_node|dryFlagNode)$/.test(mask?.name ?? '') ? 1 : 0;
  return slab && ((step, place) => slab.at(step, 0, place) === dry);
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
    if (profile.depths[0] > profile.depths[profile.depths.length - 1])
      for (const list of [profile.depths, profile.values]) list.reverse();
    return profile;
  };
  return {
    unit,
    places,
    times: timesAlong(file, slab.time),
    steps: Array.from({ length: slab.steps }, (_, step) => places.map((_, place) => profileAt(step, place))),
    hasDepth: depthAt !== undefined,
    cellSize: patch.cellSize ?? cellDiagonal(places, places.length / patch.rows[1]),
    triangles: patch.triangles,
  };
}
