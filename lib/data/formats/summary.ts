import type { Column, Records, Summary, VariableSummary } from './data-file.js';

export class Tally {
  private count = 0;
  private missing = 0;
  private min = Infinity;
  private max = -Infinity;
  private sum = 0;

  add(value: number): void {
    if (!Number.isFinite(value)) {
      this.missing++;
      return;
    }
    this.count++;
    this.sum += value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  addAll(values: Iterable<number>): this {
    for (const value of values) this.add(value);
    return this;
  }

  summary({ name, unit, source, reason }: Column): VariableSummary {
    const { count, missing } = this;
    const [min, max, mean] = count > 0 ? [this.min, this.max, this.sum / count] : [null, null, null];
    return { name, unit: unit ?? null, source, ...(reason && { reason }), count, missing, min, max, mean };
  }
}

export function summarizeRecords(records: Records, warnings: Set<string>): Summary {
  const tallies = records.columns.map(() => new Tally());
  const faults = new Map<string, { count: number; first: string }>();
  let isEmpty = true;
  for (const { line, values, fault } of records.rows()) {
    isEmpty = false;
    for (let k = 0; k < tallies.length; k++) tallies[k].add(values[k]);
    if (!fault) continue;
    const seen = faults.get(fault.reason) ?? { count: 0, first: `line ${line}: ${fault.detail}` };
    faults.set(fault.reason, { ...seen, count: seen.count + 1 });
  }
  if (isEmpty) warnings.add('It has no rows.');
  for (const { count, first } of faults.values())
    warnings.add(count > 1 ? `${first} ${count} rows have this fault.` : first);
  return { variables: records.columns.map((column, k) => tallies[k].summary(column)) };
}

export function summarizePlaces(places: readonly { lat: number; lon: number }[]): VariableSummary[] {
  return (['lat', 'lon'] as const).map((name) =>
    new Tally().addAll(places.map((place) => place[name])).summary({ name, unit: '°', source: name }),
  );
}
