import type { Campaign } from '#lib/campaign/campaign';
import { qualityControlOf } from '#lib/campaign/quality-of';
import type { QualityControl } from '#lib/data/quality/quality-control';
import { usableValues } from '#lib/data/quality/usable-values';
import type { Observation, Readings } from '#proto/events';

/** The source of readings that have been through the sieve already, and since been thinned. */
export const SIFTED = 'sifted';
/** Enough neighbours for the spike and rate tests. */
const RECENT_READINGS = 4;

/** Keeps a failing sensor out of the model on board. The shore flags what it stores for itself. */
export class Sieve {
  private readonly quality: QualityControl;
  private recent: Observation[] = [];

  constructor(campaign: Campaign) {
    this.quality = qualityControlOf(campaign);
  }

  /** Readings with only the values that have just become usable. */
  pass({ items, source }: Readings): Observation[] {
    if (source === SIFTED) return items;
    const { flagged, revised } = this.quality.judge(items, this.recent);
    const latest = new Map(
      [...this.recent, ...revised.map(({ reading }) => reading), ...flagged].map((item) => [item.id, item]),
    );
    this.recent = [...latest.values()].slice(-RECENT_READINGS);
    // A jump fails until the next reading shows that it was no spike.
    const cleared = revised.map(({ reading, earlier }) =>
      without(reading, usableValues({ ...reading, quality: earlier })),
    );
    return [...cleared, ...flagged.map((item) => without(item, {}))].filter(
      ({ values }) => Object.keys(values).length > 0,
    );
  }
}

function without(reading: Observation, used: Record<string, number>): Observation {
  const values = Object.entries(usableValues(reading)).filter(([quantity]) => !Object.hasOwn(used, quantity));
  const places = reading.quality?.findings.filter(({ at }) => at) ?? [];
  return {
    ...reading,
    values: Object.fromEntries(values),
    quality: places.length > 0 ? { findings: places } : undefined,
  };
}
