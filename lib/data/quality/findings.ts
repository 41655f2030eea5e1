import type { Finding, Observation } from '#proto/events';
import { FLAG, sourceFindings } from './usable-values.js';

/** The findings of one judgement: all of the new readings', and those of stored ones that change. */
export class Findings {
  private readonly changed = new Map<Observation, Finding[]>();
  private readonly fresh: ReadonlySet<Observation>;

  constructor(fresh: readonly Observation[]) {
    this.fresh = new Set(fresh);
    for (const reading of fresh) if (reading.quality) this.changed.set(reading, sourceFindings(reading));
  }

  isNew(reading: Observation | undefined): boolean {
    return reading !== undefined && this.fresh.has(reading);
  }

  hasChanged(reading: Observation): boolean {
    return this.changed.has(reading);
  }

  find(reading: Observation, quantity: string, test: string): Finding | undefined {
    return this.of(reading).find((finding) => finding.quantity === quantity && finding.test === test);
  }

  /** A pass leaves no finding. Returns whether anything changed. */
  record(reading: Observation, quantity: string, test: string, flag: number): boolean {
    const found = this.find(reading, quantity, test);
    if ((found?.flag ?? FLAG.pass) === flag) return false;
    const others = this.of(reading).filter((finding) => finding !== found);
    this.changed.set(reading, flag === FLAG.pass ? others : [...others, { quantity, test, flag }]);
    return true;
  }

  add(reading: Observation, finding: Finding): void {
    this.changed.set(reading, [...this.of(reading), finding]);
  }

  /** A copy of the reading that holds them. */
  attach(reading: Observation): Observation {
    const { id, platform, time, lat, lon, depth, values, stamp } = reading;
    const findings = this.of(reading).toSorted((a, b) =>
      a.quantity + a.test < b.quantity + b.test ? -1 : 1,
    );
    return { id, platform, time, lat, lon, depth, values, stamp, quality: { findings } };
  }

  private of(reading: Observation): readonly Finding[] {
    return (
      this.changed.get(reading) ?? (this.fresh.has(reading) ? NONE : (reading.quality?.findings ?? NONE))
    );
  }
}

const NONE: readonly Finding[] = [];
