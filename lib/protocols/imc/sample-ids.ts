import { entryOf } from '#lib/core/maps';
import type { Observation } from '#proto/events';

/** An id that ends in the names of its values, as `auv-1/1797846399.001000/41/salinity+temperature` does. */
export function sampleId(sample: string, values: Observation['values']): string {
  return `${sample}/${Object.keys(values).sort().join('+')}`;
}

/**
 * One sample can come twice with different values: a link may carry only some of what the log has. Maps each
 * reading to what it adds to those before it, and leaves out one that adds nothing.
 */
export function newParts(
  items: readonly Observation[],
  stored: readonly Observation[],
): Map<Observation, Observation> {
  const known = new Map<string, Set<string>>();
  const partOf = (item: Observation): Observation | undefined => {
    if (!/\.\d{6}\/\d+\/[^/]*$/.test(item.id)) return item;
    const sample = item.id.slice(0, item.id.lastIndexOf('/'));
    if (sampleId(sample, item.values) !== item.id) return item;
    const seen = entryOf(known, sample, () => new Set<string>());
    const fresh = Object.entries(item.values).filter(([name]) => !seen.has(name) && seen.add(name));
    const values = Object.fromEntries(fresh);
    return fresh.length > 0 ? { ...item, id: sampleId(sample, values), values } : undefined;
  };
  stored.forEach(partOf);
  const parts = new Map<Observation, Observation>();
  for (const item of items) {
    const part = partOf(item);
    if (part) parts.set(item, part);
  }
  return parts;
}
