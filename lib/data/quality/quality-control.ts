import { entryOf, groupBy } from '#lib/core/maps';
import type { LatLon } from '#lib/core/geo/point';
import type { Observation, Quality } from '#proto/events';
import { quantityNamed } from '../quantities.js';
import { Findings } from './findings.js';
import { ALOFT, CONDUCTING, findDry } from './in-air.js';
import type { Limits, QualitySettings } from './limits.js';
import { grade, grossRange, location, NEIGHBOURS, rateOfChange, type Sample, spike } from './qartod.js';
import { sensedPlace } from './slow-sensor.js';
import { FLAG, RESPONSE, sourceFindings } from './usable-values.js';
import { type Expectation, isFill, wild } from './wild-values.js';

const EVERY_QUANTITY: Limits = { location: { suspect: 500_000 }, wild: { fail: 100 }, air: {} };

export interface Judgement {
  /** The new readings, in their order, with their flags. */
  flagged: Observation[];
  /** Stored readings whose flags change now that they have a new neighbour. */
  revised: { reading: Observation; earlier: Quality | undefined }[];
}

export interface QualityContext {
  /** By quantity, for those that are mapped. */
  expectations?: ReadonlyMap<string, Expectation>;
  /** The flag that a value gets for its time. */
  timeTest?: (reading: Observation, quantity: string) => number;
}

interface Judged extends Sample {
  findings: Findings;
}

interface Series {
  quantity: string;
  samples: Judged[];
}

interface Possible {
  samples: Judged[];
  /** Stored values whose neighbour has turned out to be in air, or not to be. */
  disturbed: ReadonlySet<Sample | undefined>;
}

/** QARTOD's tests over each platform's series of each quantity, in order of time. */
export class QualityControl {
  private readonly limits = new Map<string, Limits>();

  constructor(
    private readonly settings: QualitySettings,
    private readonly origin: LatLon,
    private readonly context: QualityContext = {},
  ) {}

  /**
   * `stored` are the same platforms' readings around the new ones in time. Given those, batching changes no flag.
   * With `isComplete`, no more will come.
   */
  judge(
    fresh: readonly Observation[],
    stored: readonly Observation[] = [],
    { isComplete = false } = {},
  ): Judgement {
    const [ofFresh, ofStored] = [findingsOf(fresh, true), findingsOf(stored, false)];
    const series = seriesOf(ofStored.concat(ofFresh));
    const dry = new Map<Observation, boolean>();
    for (const { quantity, samples } of series.filter((each) => CONDUCTING.includes(each.quantity)))
      if (this.limitsOf(quantity).air)
        for (const [reading, isDry] of findDry(
          samples,
          samples[0].findings.find(quantity, 'air') !== undefined,
        ))
          dry.set(reading, isDry || dry.get(reading) === true);
    for (const each of series) {
      this.testAlone(each);
      this.testInTurn(each.quantity, this.possible(each, dry), isComplete);
    }
    return {
      flagged: ofFresh.map((findings) => findings.attached()),
      revised: ofStored
        .filter(({ hasChanged }) => hasChanged)
        .map((findings) => ({ reading: findings.attached(), earlier: findings.reading.quality })),
    };
  }

  private testAlone({ quantity, samples }: Series): void {
    const limits = this.limitsOf(quantity);
    const { expectations, timeTest } = this.context;
    const expected = expectations?.get(quantity);
    const isEvaluated = (limits.grossRange ?? (limits.wild && expected?.prior) ?? limits.spike) !== undefined;
    for (const { reading, value, findings } of samples) {
      if (!findings.isNew) continue;
      findings.record(quantity, 'grossRange', isEvaluated ? grossRange(value, limits) : FLAG.notEvaluated);
      findings.record(quantity, 'location', location(reading, this.origin, limits));
      if (timeTest) findings.record(quantity, 'time', timeTest(reading, quantity));
    }
  }

  /** An impossible value must not make its neighbours look wrong, so it is left out of the tests that compare. */
  private possible({ quantity, samples }: Series, dry: ReadonlyMap<Observation, boolean>): Possible {
    const limits = this.limitsOf(quantity);
    const expected = this.context.expectations?.get(quantity);
    const isOfWater = quantityNamed(quantity)?.limits !== undefined || expected !== undefined;
    const disturbed = new Set<Sample | undefined>();
    const kept = samples.filter((sample, k) => {
      const { reading, value, findings } = sample;
      if (grossRange(value, limits) === FLAG.fail || isDisowned(reading, quantity)) return false;
      if (isFill(value, limits, expected)) {
        if (findings.isNew) findings.record(quantity, 'wild', FLAG.fail);
        return false;
      }
      const wasDry = dry.size > 0 ? dry.get(reading) : undefined;
      const isDry = limits.air !== undefined && ((isOfWater && reading.depth < ALOFT) || wasDry === true);
      const isJudged = findings.isNew || wasDry !== undefined;
      if (isJudged && findings.record(quantity, 'air', isDry ? FLAG.fail : FLAG.pass) && !findings.isNew) {
        for (const test of ['flatLine', 'rateOfChange', 'spike', 'wild'])
          findings.record(quantity, test, FLAG.pass);
        disturbed
          .add(samples[k - 1])
          .add(sample)
          .add(samples[k + 1]);
      }
      return !isDry;
    });
    return { samples: kept, disturbed };
  }

  private testInTurn(quantity: string, { samples, disturbed }: Possible, isComplete: boolean): void {
    const limits = this.limitsOf(quantity);
    const expected = this.context.expectations?.get(quantity);
    let flatSince = samples[0];
    samples.forEach((sample, k) => {
      const { findings, reading } = sample;
      const before = k > 0 ? samples[k - 1] : undefined;
      const after = k + 1 < samples.length ? samples[k + 1] : undefined;
      if (!before || !continuesFlat(flatSince, before, sample, limits)) flatSince = sample;
      if (findings.isNew) {
        findings.record(quantity, 'flatLine', grade(reading.time - flatSince.reading.time, limits.flatLine));
        if (limits.responseTime) place(sample, before, quantity, limits.responseTime);
      }
      const hasNewPast = findings.isNew || before?.findings.isNew === true || disturbed.has(sample);
      if (hasNewPast) findings.record(quantity, 'rateOfChange', rateOfChange(before, sample, limits));
      if (!hasNewPast && !after?.findings.isNew) return;
      const peak = spike(before, sample, after, limits);
      findings.record(quantity, 'spike', isComplete && !after ? Math.min(peak, FLAG.suspect) : peak);
      findings.record(quantity, 'wild', wild(before, sample, after, limits, expected));
    });
  }

  /** How many seconds of history the flat-line test needs for the first new readings: none unless they continue one. */
  flatHistory(fresh: readonly Observation[], stored: readonly Observation[]): number {
    const earliest = fresh.reduce((least, { time }) => Math.min(least, time), Infinity);
    const ofStored = findingsOf(stored, false);
    // The usual case, which is told without sorting the new readings.
    const hasMoved = ({ quantity, samples: [a, b] }: Series): boolean =>
      (b as Judged | undefined) !== undefined &&
      b.reading.time < earliest &&
      !continuesFlat(a, a, b, this.limitsOf(quantity));
    if (seriesOf(ofStored).every(hasMoved)) return 0;
    return seriesOf(ofStored.concat(findingsOf(fresh, true))).reduce((most, { quantity, samples }) => {
      const limits = this.limitsOf(quantity);
      const first = samples.findIndex(({ findings }) => findings.isNew);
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

/** Notes the place that a slow sensor's value stands for. */
function place(
  { reading, findings }: Judged,
  before: Judged | undefined,
  quantity: string,
  given: NonNullable<Limits['responseTime']>,
): void {
  const { platform } = reading;
  const seconds = typeof given === 'object' ? Object.hasOwn(given, platform) && given[platform] : given;
  if (!seconds) return;
  const earlier = before && {
    reading: before.reading,
    sensed: before.findings.find(quantity, RESPONSE)?.at ?? before.reading,
  };
  findings.add({ quantity, test: RESPONSE, flag: FLAG.pass, at: sensedPlace(reading, earlier, seconds) });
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

function findingsOf(readings: readonly Observation[], areNew: boolean): Findings[] {
  return readings.map((reading) => new Findings(reading, areNew));
}

function seriesOf(all: readonly Findings[]): Series[] {
  return [...groupBy(all, ({ reading }) => reading.platform).values()].flatMap((own) => {
    const series = new Map<string, Series>();
    for (const findings of own.sort(
      ({ reading: a }, { reading: b }) => a.time - b.time || (a.id < b.id ? -1 : 1),
    )) {
      const { reading } = findings;
      for (const quantity in reading.values) {
        const sample = { reading, value: reading.values[quantity], findings };
        if (!series.get(quantity)?.samples.push(sample))
          series.set(quantity, { quantity, samples: [sample] });
      }
    }
    return [...series.values()];
  });
}

/** A campaign's thresholds over the quantity's own, one by one. */
function limitsFor(settings: QualitySettings, measured: string): Limits {
  const defaults: Record<string, unknown> = {
    ...EVERY_QUANTITY,
    ...quantityNamed(measured)?.limits,
  };
  const changes = Object.entries(Object.hasOwn(settings, measured) ? settings[measured] : {}).map(
    ([key, given]) =>
      [
        key,
        typeof given === 'object'
          ? { ...(defaults[key] as object | undefined), ...given }
          : given || undefined,
      ] as const,
  );
  return { ...defaults, ...Object.fromEntries(changes) };
}
