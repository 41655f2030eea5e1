import { entryOf } from '#lib/core/maps';
import type { LatLon } from '#lib/core/geo/point';
import type { Finding, Observation, Quality } from '#proto/events';
import { quantityNamed } from '../quantities.js';
import type { Limits, QualitySettings } from './limits.js';
import {
  grade,
  grossRange,
  location,
  NEIGHBOURS,
  rateOfChange,
  remoteness,
  type Sample,
  spike,
} from './qartod.js';
import { FLAG, sourceFindings } from './usable-values.js';

const EVERY_QUANTITY: Limits = { location: { suspect: 500_000 } };

export interface Judgement {
  /** The new readings, in their order, with their flags. */
  flagged: Observation[];
  /** Stored readings whose flags change now that they have a new neighbour. */
  revised: { reading: Observation; earlier: Quality | undefined }[];
}

interface Series {
  quantity: string;
  samples: Sample[];
}

/** QARTOD's tests over each platform's series of each quantity, in order of time. */
export class QualityControl {
  private readonly limits = new Map<string, Limits>();

  constructor(
    private readonly settings: QualitySettings,
    private readonly origin: LatLon,
    /** The flag that a value gets for its time. */
    private readonly timeTest?: (reading: Observation, quantity: string) => number,
  ) {}

  /** `stored` are the same platforms' readings around the new ones in time. Given those, batching changes no flag. */
  judge(fresh: readonly Observation[], stored: readonly Observation[] = []): Judgement {
    const findings = new Map<Observation, Finding[]>();
    const distances = new Map<Observation, number>();
    for (const reading of fresh) {
      distances.set(reading, remoteness(reading, this.origin));
      if (reading.quality) findings.set(reading, sourceFindings(reading));
    }
    const record = (reading: Observation, quantity: string, test: string, flag: number): void => {
      const earlier =
        findings.get(reading) ?? (distances.has(reading) ? [] : (reading.quality?.findings ?? []));
      const found = earlier.find((finding) => finding.quantity === quantity && finding.test === test);
      if ((found?.flag ?? FLAG.pass) === flag) return;
      const others = earlier.filter((finding) => finding !== found);
      findings.set(reading, flag === FLAG.pass ? others : [...others, { quantity, test, flag }]);
    };

    for (const { quantity, samples } of seriesOf([...stored, ...fresh])) {
      const limits = this.limitsOf(quantity);
      for (const { reading, value } of samples) {
        const metres = distances.get(reading);
        if (metres === undefined) continue;
        record(reading, quantity, 'grossRange', grossRange(value, limits));
        record(reading, quantity, 'location', location(metres, limits));
        if (this.timeTest) record(reading, quantity, 'time', this.timeTest(reading, quantity));
      }
      // An impossible value must not make its neighbours look wrong.
      const possible = samples.filter(
        ({ reading, value }) => grossRange(value, limits) !== FLAG.fail && !isDisowned(reading, quantity),
      );
      const isNew = (sample: Sample | undefined): boolean =>
        sample !== undefined && distances.has(sample.reading);
      let flatSince = possible[0];
      possible.forEach((sample, k) => {
        const [before, after] = [k > 0 ? possible[k - 1] : undefined, possible.at(k + 1)];
        const { reading } = sample;
        if (!before || !continuesFlat(flatSince, before, sample, limits)) flatSince = sample;
        if (isNew(sample))
          record(
            reading,
            quantity,
            'flatLine',
            grade(reading.time - flatSince.reading.time, limits.flatLine),
          );
        if (isNew(sample) || isNew(before))
          record(reading, quantity, 'rateOfChange', rateOfChange(before, sample, limits));
        if (isNew(sample) || isNew(before) || isNew(after))
          record(reading, quantity, 'spike', spike(before, sample, after, limits));
      });
    }
    const withFindings = (reading: Observation): Observation => {
      const { id, platform, time, lat, lon, depth, values, stamp } = reading;
      const found = findings
        .get(reading)
        ?.sort((a, b) => (a.quantity + a.test < b.quantity + b.test ? -1 : 1));
      return { id, platform, time, lat, lon, depth, values, stamp, quality: { findings: found ?? [] } };
    };
    return {
      flagged: fresh.map(withFindings),
      revised: stored
        .filter((reading) => findings.has(reading))
        .map((reading) => ({ reading: withFindings(reading), earlier: reading.quality })),
    };
  }

  /** How many seconds of history the flat-line test needs for the first new readings: none unless they continue one. */
  flatHistory(fresh: readonly Observation[], stored: readonly Observation[]): number {
    const isNew = new Set(fresh);
    return seriesOf([...stored, ...fresh]).reduce((most, { quantity, samples }) => {
      const limits = this.limitsOf(quantity);
      const first = samples.findIndex(({ reading }) => isNew.has(reading));
      const isFlat =
        first > 0 &&
        samples
          .slice(1, first + 1)
          .every((sample, k) => continuesFlat(samples[0], samples[k], sample, limits));
      return isFlat ? Math.max(most, limits.flatLine?.suspect ?? 0, limits.flatLine?.fail ?? 0) : most;
    }, 0);
  }

  private limitsOf(quantity: string): Limits {
    return entryOf(this.limits, quantity, () => limitsFor(this.settings, quantity));
  }
}

function isDisowned(reading: Observation, quantity: string): boolean {
  return (
    Boolean(reading.quality?.findings.length) &&
    sourceFindings(reading).some((finding) => finding.quantity === quantity && finding.flag === FLAG.fail)
  );
}

/** A few equal readings minutes apart are chance, so a flat line needs them close together. */
function continuesFlat(
  start: Sample,
  before: Sample,
  { reading, value }: Sample,
  { flatLine }: Limits,
): boolean {
  return (
    Math.abs(value - start.value) <= (flatLine?.tolerance ?? 0) &&
    reading.time - before.reading.time <= NEIGHBOURS.time / 4
  );
}

function seriesOf(readings: readonly Observation[]): Series[] {
  const platforms = new Map<string, Map<string, Series>>();
  for (const reading of readings) {
    const own = entryOf(platforms, reading.platform, () => new Map<string, Series>());
    for (const quantity in reading.values)
      entryOf(own, quantity, () => ({ quantity, samples: [] })).samples.push({
        reading,
        value: reading.values[quantity],
      });
  }
  const series = [...platforms.values()].flatMap((own) => [...own.values()]);
  for (const { samples } of series)
    samples.sort(({ reading: a }, { reading: b }) => a.time - b.time || (a.id < b.id ? -1 : 1));
  return series;
}

/** A campaign's thresholds over the quantity's own, one by one. */
function limitsFor(settings: QualitySettings, measured: string): Limits {
  const defaults: Record<string, object | undefined> = {
    ...EVERY_QUANTITY,
    ...quantityNamed(measured)?.limits,
  };
  const changes = Object.entries(Object.hasOwn(settings, measured) ? settings[measured] : {}).map(
    ([key, given]) => [key, given === false ? undefined : { ...defaults[key], ...given }] as const,
  );
  return { ...defaults, ...Object.fromEntries(changes) };
}
