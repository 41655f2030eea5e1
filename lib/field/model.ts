import type { Lattice } from '#lib/geo/lattice';
import type { Position } from '#lib/geo/point';
import type { Belief } from './belief.js';
import { type Criterion, settingsOf } from './criteria.js';
import type { Estimate, JointEstimate } from './estimate.js';
import { type Field, variesInTime } from './field.js';
import type { Design, FieldModel, Reading } from './field-model.js';
import { atTime, type Place } from './place.js';
import { priorMean } from './prior-mean.js';
import { Scorer } from './scoring/scorer.js';

/** Readings beyond this would overflow sums of squares. */
const MAX_VALUE = 1e100;

/** The value that a model takes from a reading, or undefined if it takes none. */
export function acceptedDatum({ likelihood, acceptedDepths }: Field, reading: Reading): number | undefined {
  const { east, north, depth, time, value } = reading;
  const datum = likelihood.toDatum(value);
  const isSound = Number.isFinite(east + north + depth + time + value) && Math.abs(datum) < MAX_VALUE;
  return isSound && depth >= acceptedDepths.min && depth <= acceptedDepths.max ? datum : undefined;
}

/** What all models share: which readings count, what time it is, and the criteria. */
export class Model implements FieldModel {
  private latest: number | undefined;
  private scoring: { scorer: Scorer; time: number } | undefined;

  constructor(
    private readonly field: Field,
    private readonly lattice: Lattice,
    private readonly belief: Belief,
  ) {}

  get now(): number {
    return this.latest ?? this.field.startTime;
  }

  assimilate(readings: readonly Reading[]): void {
    for (const reading of readings) {
      const value = acceptedDatum(this.field, reading);
      if (value === undefined || !this.belief.add({ ...reading, value })) continue;
      this.latest = Math.max(this.latest ?? -Infinity, reading.time);
      this.dropScorer();
    }
  }

  map(time = this.now): Estimate {
    const { mean, variance } = this.belief.map(time);
    return { mean: mean.slice(), variance: variance.slice() };
  }

  priorMap(time = this.now): Estimate {
    return {
      mean: priorMean(this.field, this.lattice, time).slice(),
      variance: this.belief.priorVariance().slice(),
    };
  }

  predict(places: readonly Place[], time = this.now): Estimate {
    return this.belief.predict(places.map((place) => atTime(this.belief.locate(place), place.time ?? time)));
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

  release(): void {
    this.dropScorer();
    this.belief.release();
  }

  private scorer(asked = this.now): Scorer {
    const time = variesInTime(this.field) ? Math.max(asked, this.latest ?? -Infinity) : this.now;
    if (this.scoring?.time !== time) this.dropScorer();
    this.scoring ??= { scorer: new Scorer(this.field, this.lattice, this.belief, time), time };
    return this.scoring.scorer;
  }

  private dropScorer(): void {
    this.scoring?.scorer.release();
    this.scoring = undefined;
  }
}
