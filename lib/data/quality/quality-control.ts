import { entryOf } from '#lib/core/maps';
import type { LatLon } from '#lib/core/geo/point';
import type { Observation, Quality } from '#proto/events';
import { quantityNamed } from '../quantities.js';
import { Findings } from './findings.js';
import { ALOFT, CONDUCTING, findDry } from './in-air.js';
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
    const findings = new Findings(fresh);
    const series = seriesOf([...stored, ...fresh]);
    const dry = new Map<Observation, boolean>();
    for (const { quantity, samples } of series.filter((each) => CONDUCTING.includes(each.quantity))) {
      const wasDry = (reading: Observation): boolean => findings.find(reading, quantity, 'air') !== undefined;
      if (this.limitsOf(quantity).air)
        for (const [reading, isDry] of findDry(samples, wasDry))
          dry.set(reading, isDry || dry.get(reading) === true);
    }
    for (const each of series) {
      this.testAlone(each, findings);
      this.testInTurn(each, findings, dry, isComplete);
    }
    return {
      flagged: fresh.map((reading) => findings.attach(reading)),
      revised: stored
        .filter((reading) => findings.hasChanged(reading))
        .map((reading) => ({ reading: findings.attach(reading), earlier: reading.quality })),
    };
  }

  private testAlone({ quantity, samples }: Series, findings: Findings): void {
    const limits = this.limitsOf(quantity);
    const { expectations, timeTest } = this.context;
    const expected = expectations?.get(quantity);
    const isEvaluated = (limits.grossRange ?? (limits.wild && expected?.prior) ?? limits.spike) !== undefined;
    for (const { reading, value } of samples) {
      if (!findings.isNew(reading)) continue;
      findings.record(
        reading,
        quantity,
        'grossRange',
        isEvaluated ? grossRange(value, limits) : FLAG.notEvaluated,
      );
      findings.record(reading, quantity, 'location', location(remoteness(reading, this.origin), limits));
      if (timeTest) findings.record(reading, quantity, 'time', timeTest(reading, quantity));
    }
  }

  private testInTurn(
    { quantity, samples }: Series,
    findings: Findings,
    dry: ReadonlyMap<Observation, boolean>,
    isComplete: boolean,
  ): void {
    const limits = this.limitsOf(quantity);
    const expected = this.context.expectations?.get(quantity);
    const isOfWater = quantityNamed(quantity)?.limits !== undefined || expected !== undefined;
    const record = (sample: Sample, test: string, flag: number): boolean =>
      findings.record(sample.reading, quantity, test, flag);
    /** Stored values whose neighbour has turned out to be in air, or not to be. */
    const disturbed = new Set<Sample | undefined>();
    // An impossible value must not make its neighbours look wrong.
    const possible = samples.filter((sample, k) => {
      const { reading, value } = sample;
      if (grossRange(value, limits) === FLAG.fail || isDisowned(reading, quantity)) return false;
      if (isFill(value, limits, expected)) {
        if (findings.isNew(reading)) record(sample, 'wild', FLAG.fail);
        return false;
      }
      const isDry =
        limits.air !== undefined && ((isOfWater && reading.depth < ALOFT) || dry.get(reading) === true);
      const isJudged = findings.isNew(reading) || dry.has(reading);
      if (isJudged && record(sample, 'air', isDry ? FLAG.fail : FLAG.pass) && !findings.isNew(reading)) {
        for (const test of ['flatLine', 'rateOfChange', 'spike', 'wild']) record(sample, test, FLAG.pass);
        disturbed
          .add(samples[k - 1])
          .add(sample)
          .add(samples[k + 1]);
      }
      return !isDry;
    });
    const isNew = (sample: Sample | undefined): boolean => findings.isNew(sample?.reading);
    let flatSince = possible[0];
    possible.forEach((sample, k) => {
      const [before, after] = [k > 0 ? possible[k - 1] : undefined, possible.at(k + 1)];
      if (!before || !continuesFlat(flatSince, before, sample, limits)) flatSince = sample;
      if (isNew(sample)) {
        record(sample, 'flatLine', grade(sample.reading.time - flatSince.reading.time, limits.flatLine));
        this.place(sample.reading, before?.reading, quantity, findings);
      }
      const hasNewPast = isNew(sample) || isNew(before) || disturbed.has(sample);
      if (hasNewPast) record(sample, 'rateOfChange', rateOfChange(before, sample, limits));
      if (!hasNewPast && !isNew(after)) return;
      const peak = spike(before, sample, after, limits);
      record(sample, 'spike', isComplete && !after ? Math.min(peak, FLAG.suspect) : peak);
      record(sample, 'wild', wild(before, sample, after, limits, expected));
    });
  }

  /** Notes the place that a slow sensor's value stands for. */
  private place(
    reading: Observation,
    before: Observation | undefined,
    quantity: string,
    findings: Findings,
  ): void {
    const { responseTime: given } = this.limitsOf(quantity);
    const { platform } = reading;
    const seconds = typeof given === 'object' ? Object.hasOwn(given, platform) && given[platform] : given;
    if (!seconds) return;
    const earlier = before && {
      reading: before,
      sensed: findings.find(before, quantity, RESPONSE)?.at ?? before,
    };
    findings.add(reading, {
      quantity,
      test: RESPONSE,
      flag: FLAG.pass,
      at: sensedPlace(reading, earlier, seconds),
    });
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
