import type { GeoPosition } from '#lib/core/geo/point';
import { SOURCE_TESTS } from '#lib/api/vocabulary';
import type { Finding, Observation } from '#proto/events';

/** QARTOD's flags. */
export const FLAG = { pass: 1, notEvaluated: 2, suspect: 3, fail: 4 };

export function sourceFindings({ quality }: Pick<Observation, 'quality'>): Finding[] {
  return quality?.findings.filter(({ test }) => SOURCE_TESTS.some((known) => known === test)) ?? [];
}

export const RESPONSE = 'responseTime';

/** The place that a value stands for, which for a slow sensor lies behind the reading's own. */
export function placeOf(reading: Observation, quantity: string): GeoPosition {
  return (
    reading.quality?.findings.find((finding) => finding.at && finding.quantity === quantity)?.at ?? reading
  );
}

/** The values that a model may use: all but those that failed quality control. */
export function usableValues({
  values,
  quality,
}: Pick<Observation, 'values' | 'quality'>): Record<string, number> {
  const failed =
    quality?.findings.filter(({ flag }) => flag === FLAG.fail).map(({ quantity }) => quantity) ?? [];
  if (failed.length === 0) return values;
  return Object.fromEntries(Object.entries(values).filter(([quantity]) => !failed.includes(quantity)));
}

/** The worst flag of each value. */
export function flagsOf({
  values,
  quality,
}: Pick<Observation, 'values' | 'quality'>): Record<string, number> {
  const worst = (name: string): number =>
    quality?.findings.reduce(
      (most, { quantity, flag }) => (quantity === name ? Math.max(most, flag) : most),
      FLAG.pass,
    ) ?? FLAG.notEvaluated;
  // A loop, since an export calls this for millions of readings.
  const flags: Record<string, number> = {};
  for (const name in values) flags[name] = worst(name);
  return flags;
}
