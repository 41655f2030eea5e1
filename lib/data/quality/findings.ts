import type { Finding, Observation } from '#proto/events';
import { FLAG, sourceFindings } from './usable-values.js';

const NONE: Finding[] = [];
/** Shared by nearly every reading. */
const PASSED = { findings: NONE };

/** What one judgement finds of a reading: all that there is to a new one, and any change to a stored one. */
export class Findings {
  hasChanged = false;
  private list: Finding[];

  constructor(
    readonly reading: Observation,
    readonly isNew: boolean,
  ) {
    const given = reading.quality?.findings;
    this.list = isNew && given ? sourceFindings(reading) : (given ?? NONE);
  }

  find(quantity: string, test: string): Finding | undefined {
    for (const finding of this.list)
      if (finding.quantity === quantity && finding.test === test) return finding;
    return undefined;
  }

  /** A pass leaves no finding. Returns whether anything changed. */
  record(quantity: string, test: string, flag: number): boolean {
    const found = this.find(quantity, test);
    if ((found?.flag ?? FLAG.pass) === flag) return false;
    this.list = this.list.filter((finding) => finding !== found);
    if (flag !== FLAG.pass) this.list.push({ quantity, test, flag });
    return (this.hasChanged = true);
  }

  add(finding: Finding): void {
    this.list = [...this.list, finding];
    this.hasChanged = true;
  }

  /** A copy of the reading that holds them. */
  attached(): Observation {
    const { id, platform, time, lat, lon, depth, values, stamp } = this.reading;
    const quality =
      this.list.length === 0
        ? PASSED
        : { findings: this.list.toSorted((a, b) => (a.quantity + a.test < b.quantity + b.test ? -1 : 1)) };
    return { id, platform, time, lat, lon, depth, values, quality, stamp };
  }
}
