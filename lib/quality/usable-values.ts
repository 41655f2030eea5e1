import type { Event, Observation } from '#proto/events';

/** QARTOD's flags. */
export const FLAG = { pass: 1, notEvaluated: 2, suspect: 3, fail: 4 };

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
  return Object.fromEntries(Object.keys(values).map((name) => [name, worst(name)]));
}

/** What an event gives a model: new readings' usable values, and those that had failed and are now cleared. */
export function usableReadings({ body }: Pick<Event, 'body'>): Observation[] {
  if (body?.$case === 'readings')
    return body.readings.items.map((item) => ({ ...item, values: usableValues(item) }));
  if (body?.$case !== 'revisions') return [];
  return body.revisions.changes.flatMap(({ reading, earlier }) => {
    if (!reading) return [];
    const had = usableValues({ ...reading, quality: earlier });
    const cleared = Object.entries(usableValues(reading)).filter(
      ([quantity]) => !Object.hasOwn(had, quantity),
    );
    return cleared.length > 0 ? [{ ...reading, values: Object.fromEntries(cleared) }] : [];
  });
}
