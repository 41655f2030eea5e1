import { type Dataset, type Range, textOf, type Variable } from './dataset.js';
import { unpack } from './unpack.js';

/**
 * Unpacked values, with land as NaN. A packed ROMS file may have no usable fill value, and its land then reads
 * as plausible water. Two-dimensional variables describe the grid, and hold on land too.
 */
export function unpackWater(
  dataset: Dataset & { warnings: Set<string> },
  variable: Variable,
  ranges: readonly Range[],
): Float64Array {
  const values = unpack(variable, ranges, dataset.warnings);
  const mask = variable.shape.length > 2 ? maskOf(dataset, variable) : undefined;
  if (!mask) return values;
  const land = landIn(mask, ranges.slice(-2));
  return values.map((value, k) => (land[k % land.length] ? NaN : value));
}

export function maskOf({ variables }: Dataset, { dimensions }: Variable): Variable | undefined {
  return variables.find(
    (other) =>
      other.dimensions.join() === dimensions.slice(-2).join() &&
      (isRomsMask(other) || /^(land|sea)_binary_mask$/.test(textOf(other, 'standard_name'))),
  );
}

export function landIn(mask: Variable, ranges: readonly Range[]): boolean[] {
  return Array.from(unpack(mask, ranges), landTest(mask));
}

/** Whether a value of a mask means land. */
export function landTest(mask: Variable): (value: number) => boolean {
  // CROCO calls its mask a land mask, though 1 is water as in all of ROMS.
  const marksLand = !isRomsMask(mask) && textOf(mask, 'standard_name') === 'land_binary_mask';
  // A packed mask is not exactly 0 or 1.
  return (value) => value > 0.5 === marksLand;
}

function isRomsMask({ name }: Variable): boolean {
  return /^mask_(rho|u|v|psi)$/.test(name);
}
