import { FAINT } from '#lib/field/kernel';
import { distanceOfEntry, TABLE_INTERVALS } from '#lib/field/tabulated-kernel';
import type { KernelDefinition, Term } from '../plugin.js';

const FARTHEST = 1e7;
const STRIDE = 1.002;
/** Each about 2% below the last, to 10 km. */
const DEPTHS = Array.from({ length: 500 }, (_, k) => (1.02 ** k - 1) / 2);

/** Models use the table and not the function, so a kernel can fail only here, at the start. */
export function tabulate(kernel: KernelDefinition): number[] {
  const at = (u: number): number => {
    const value = kernel.correlation(u);
    if (!Number.isFinite(value)) throw new RangeError(`${kernel.name} gives ${value} at ${u.toPrecision(4)}`);
    return value;
  };
  // From afar, since a kernel that swings passes 0.05 several times.
  let near = FARTHEST;
  while (near > 1 / FARTHEST && Math.abs(at(near)) < FAINT) near /= STRIDE;
  if (near === FARTHEST) throw new RangeError(`${kernel.name} must fall below ${FAINT} with distance`);
  for (let far = near * STRIDE; far - near > 1e-14 * near;) {
    const middle = (near + far) / 2;
    if (Math.abs(at(middle)) < FAINT) far = middle;
    else near = middle;
  }
  return [1, ...Array.from({ length: TABLE_INTERVALS - 1 }, (_, k) => at(near * distanceOfEntry(k + 1))), 0];
}

export function tabulateTerm({ sdScale, ...term }: Term): object {
  if (typeof sdScale !== 'function') return { ...term, sdScale };
  return { ...term, sdScale: { profile: DEPTHS.map((depth) => ({ depth, value: sdScale(depth) })) } };
}
