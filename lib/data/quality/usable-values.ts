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
  if (!quality?.findings.some(({ flag }) => flag === FLAG.fail)) return values;
  return Object.fromEntries(Object.entries(values).filter(([name]) => flagOf(quality, name) !== FLAG.fail));
}

/** The worst that was found of a value. */
export function flagOf(quality: Observation['quality'], name: string): number {
  if (!quality) return FLAG.notEvaluated;
  let worst = FLAG.pass;
  for (const { quantity, flag } of quality.findings) if (quantity === name && flag > worst) worst = flag;
  return worst;
}

export function flagsOf({
  values,
  quality,
}: Pick<Observation, 'values' | 'quality'>): Record<string, number> {
  const flags: Record<string, number> = {};
  for (const name in values) flags[name] = flagOf(quality, name);
  return flags;
}
