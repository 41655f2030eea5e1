import { checkLimit, LIMITS } from '../limits.js';
import { product, textOf, type Variable, whole } from './dataset.js';
import type { OpenDataset } from './open-dataset.js';

/** The index along one dimension of a reading, which is counted through the whole file. NaN if it has none. */
export type IndexAlong = (row: number) => number;

/** Every dimension along which a variable's readings have a place: its own, and those of the profiles and trajectories that own them. */
export function indicesAlong(file: OpenDataset, { dimensions, shape }: Variable): Map<string, IndexAlong> {
  const along = new Map(
    dimensions.map((name, k): [string, IndexAlong] => {
      const stride = product(shape.slice(k + 1));
      return [name, (row) => Math.floor(row / stride) % shape[k]];
    }),
  );
  const lists = file.variables.filter((variable) => variable.shape.length === 1);
  const read = (variable: Variable): Float64Array => {
    checkLimit(
      file.name,
      variable.shape[0],
      LIMITS.slabValues,
      `values of ${variable.name}`,
      'Split it with ncks.',
    );
    return variable.read(whole(variable));
  };
  // CF's ragged arrays, two deep: the profiles of a trajectory, and the readings of a profile.
  for (const variable of [...lists, ...lists]) {
    const [own] = variable.dimensions;
    const [sample, instance] = [
      along.get(textOf(variable, 'sample_dimension')),
      textOf(variable, 'instance_dimension'),
    ];
    const member = along.get(own);
    if (sample && !member) {
      let total = 0;
      const ends = read(variable).map((count) => (total += Math.max(0, count) || 0));
      along.set(own, (row) => firstAbove(ends, sample(row)));
    } else if (instance && member && !along.has(instance)) {
      const indices = read(variable);
      along.set(instance, (row) => (indices[member(row)] >= 0 ? indices[member(row)] : NaN));
    }
  }
  const [first] = along.values();
  for (const {
    dimensions: [name],
    shape: [length],
  } of lists)
    if (/^(latitude|longitude|position)$/i.test(name) && !along.has(name) && length === shape[0])
      along.set(name, first);
  return along;
}

function firstAbove(ends: Float64Array, index: number): number {
  let [low, high] = [0, ends.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ends[middle] > index) high = middle;
    else low = middle + 1;
  }
  return low < ends.length ? low : NaN;
}
