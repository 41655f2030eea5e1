import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import type { Belief } from './belief.js';
import { biasesOf, compareSensors, referenceOf } from './compare-sensors.js';
import { type Criterion, settingsOf } from './criteria.js';
import type { Estimate, JointEstimate } from './estimate.js';
import { type Field, keepsPlaces, variesInTime } from './field.js';
import type { Design, FieldModel, ModelState, Reading, Sensors } from './field-model.js';
import { extentOf } from './grounds.js';
import { atTime, type Place } from './place.js';
import { priorMean } from './prior-mean.js';
import { RunningCheck } from './running-check.js';
import { Scorer } from './scoring/scorer.js';
import type { Skill } from './skill.js';

/** Readings beyond this would overflow sums of squares. */
const MAX_VALUE = 1e100;
/** Seconds. */
const TIME_STEP = 30;

/** The value that a model takes from a reading, or undefined if it takes none. */
export function acceptedDatum({ likelihood, acceptedDepths }: Field, reading: Reading): number | undefined {
  const { east, north, depth, time, value } = reading;
  const datum = likelihood.toDatum(value);
  const isSound = Number.isFinite(east + north + depth + time + value) && Math.abs(datum) < MAX_VALUE;
  return isSound && depth >= acceptedDepths.min && depth <= acceptedDepths.max ? datum : undefined;
}

/** What all models share: which readings count, what time it is, the sensors' biases and the criteria. */
export class Model implements FieldModel {
  private latest: number | undefined;
  private readonly firstTimes: Map<string, number>;
  private belief: Belief;
  private runningCheck: RunningCheck;
  private compared: Sensors | undefined;
  private scoring: { scorer: Scorer; time: number } | undefined;

  constructor(
    private field: Field,
    private readonly lattice: Lattice,
    private readonly createBelief: (field: Field) => Belief,
    private readonly isFused: boolean,
    saved: ModelState | undefined,
  ) {
    this.belief = createBelief(field);
    this.latest = saved?.latest;
    this.firstTimes = new Map(saved?.firstTimes);
    this.runningCheck = new RunningCheck(saved?.probes ?? []);
    if (saved) this.belief.restore(saved.belief);
    // They are the prior's, so they set neither the present nor the reference sensor.
    else if (field.known && field.model.kind !== 'advection') this.belief.add(this.dataOf(field.known));
  }

  get now(): number {
    return this.latest ?? this.field.startTime;
  }

  assimilate(readings: readonly Reading[]): void {
    const data = this.dataOf(readings);
    if (data.length === 0) return;
    for (const datum of this.belief.add(data)) {
      const { time, platform } = datum;
      this.runningCheck.add(datum);
      this.latest = Math.max(this.latest ?? -Infinity, time);
      if (time < (this.firstTimes.get(platform) ?? Infinity)) this.firstTimes.set(platform, time);
      this.compared = undefined;
      this.dropScorer();
    }
  }

  retune(field: Field): void {
    const state = this.belief.save();
    this.release();
    this.field = field;
    this.belief = this.createBelief(field);
    this.belief.restore(state);
    this.runningCheck = new RunningCheck(this.runningCheck.probes);
    this.compared = undefined;
  }

  map(time = this.stepped(this.now)): Estimate {
    const { mean, variance } = this.corrected.map(time);
    return { mean: mean.slice(), variance: variance.slice() };
  }

  priorMap(time = this.now): Estimate {
    return {
      mean: priorMean(this.field, this.lattice, time).slice(),
      variance: this.belief.priorVariance().slice(),
    };
  }

  predict(places: readonly Place[], time = this.stepped(this.now)): Estimate {
    const isKept = keepsPlaces(this.field);
    return this.corrected.predict(
      places.map((place) => atTime(isKept ? place : this.belief.locate(place), place.time ?? time)),
    );
  }

  score(criterion: Criterion, designs: readonly Design[], pending: Design, time?: number): number[] {
    return [...this.scorer(time).score(settingsOf(criterion), designs, pending)];
  }

  scoreNodes(criterion: Criterion, pending: Design, time?: number, nodes?: readonly number[]): Float64Array {
    return this.scorer(time).scoreNodes(settingsOf(criterion), pending, nodes);
  }

  joint(positions: readonly Position[], pending: Design, time?: number): JointEstimate {
    return this.scorer(time).joint(positions, pending);
  }

  check(): Skill {
    return this.runningCheck.skill(this.field, this.corrected, biasesOf(this.sensors().comparisons));
  }

  extent(): ReturnType<FieldModel['extent']> {
    return extentOf(this.belief.sites(), this.lattice, this.field.weights);
  }

  sensors(): Sensors {
    if (this.compared) return this.compared;
    const { field, belief, firstTimes } = this;
    const reference = referenceOf(
      field,
      Array.from(firstTimes, ([platform, time]) => ({ platform, time })),
    );
    if (!this.isFused || firstTimes.size < 2) return (this.compared = { reference, comparisons: new Map() });
    const comparisons = compareSensors(field, belief.sites(), reference);
    belief.correct(biasesOf(comparisons));
    return (this.compared = { reference, comparisons });
  }

  save(): ModelState {
    const { latest, firstTimes, runningCheck, belief } = this;
    return { latest, firstTimes: [...firstTimes], probes: runningCheck.probes, belief: belief.save() };
  }

  release(): void {
    this.dropScorer();
    this.belief.release();
  }

  private dataOf(readings: readonly Reading[]): Reading[] {
    const data: Reading[] = [];
    for (const reading of readings) {
      const value = acceptedDatum(this.field, reading);
      const { east, north, depth, time, platform } = reading;
      if (value !== undefined) data.push({ east, north, depth, time, platform, value });
    }
    return data;
  }

  private get corrected(): Belief {
    this.sensors();
    return this.belief;
  }

  private scorer(asked = this.now): Scorer {
    const time = this.stepped(
      variesInTime(this.field) ? Math.max(asked, this.latest ?? -Infinity) : this.now,
    );
    if (this.scoring?.time !== time) this.dropScorer();
    this.scoring ??= { scorer: new Scorer(this.field, this.lattice, this.corrected, time), time };
    return this.scoring.scorer;
  }

  /** A sum of terms that fade at different rates is computed afresh for each time, so its present moves in steps. */
  private stepped(time: number): number {
    const { covariance, model } = this.field;
    const isStepped = covariance.terms.length > 1 && (model.kind === 'grid' || model.kind === 'points');
    return isStepped ? TIME_STEP * Math.ceil(time / TIME_STEP) : time;
  }

  private dropScorer(): void {
    this.scoring?.scorer.release();
    this.scoring = undefined;
  }
}
