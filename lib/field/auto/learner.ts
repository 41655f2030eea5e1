import type { Lattice } from '#lib/core/geo/lattice';
import { groupBy } from '#lib/core/maps';
import { evenSample } from '#lib/core/numerics/even-sample';
import { runToEnd } from '#lib/core/numerics/job';
import { biasesOf, compareSensors, referenceOf } from '../compare-sensors.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import { CellPasses, type Pass } from '../kriging/cell-passes.js';
import { toEvidence } from '../kriging/condition.js';
import { type Grouping, groupingOf } from '../kriging/grouping.js';
import { inOrder, type Site } from '../kriging/site.js';
import { acceptedDatum } from '../model.js';
import { type Biases, corrected } from '../sensor-bias.js';
import type { Auto } from './auto.js';
import { withTuning } from './auto-field.js';
import { fitTuning, type Tuned } from './fit-tuning.js';
import { TuningPrior } from './tuning-prior.js';
import type { Bin, TuningTask } from './tuning-task.js';

/** The most bins in a fit. Twice as many are held. */
const FIT_BINS = 1000;
/** Bins are kept or dropped in runs of one platform's, so that each keeps its neighbours. */
const RUN = 50;
/** A refit is due when the bins have grown by this share, or else after so many seconds that brought so many. */
const DUE = { growth: 0.25, seconds: 1800, bins: 200 };
/** The cells whose passes are remembered. */
const OPEN_CELLS = 2000;

interface Held extends Site {
  count: number;
  spread: number;
}

/** How far a record had got: all the bins that it has seen, and the time of the latest. */
export interface Mark {
  bins: number;
  time: number;
}

export interface LearnerState {
  mark: Mark;
  held: Held[];
  /** The passes that a reading may yet join, and for each bin the place of its own among them, or -1. */
  passes?: [string, Pass[]][];
  passOf?: number[];
}

/** A bounded sample of a field's readings for `auto` to be fitted to, and the schedule of those fits. */
export class Learner {
  mark: Mark;
  private readonly grouping: Grouping;
  private readonly passes: CellPasses;
  private held: Map<Pass | Held, Held>;

  constructor(
    private readonly field: Field,
    lattice: Lattice,
    saved?: LearnerState,
    private readonly capacity = 2 * FIT_BINS,
  ) {
    this.grouping = groupingOf(field, lattice);
    this.passes = new CellPasses(this.grouping.longest, OPEN_CELLS);
    this.mark = saved?.mark ?? { bins: 0, time: 0 };
    const { held = [], passes = [], passOf = [] } = saved ?? {};
    const open = new Map(passes.flatMap(([, each]) => each).entries());
    this.passes.restore(passes);
    this.held = new Map(held.map((bin, k) => [open.get(passOf[k]) ?? bin, bin]));
  }

  add(readings: readonly Reading[]): void {
    const { field, grouping } = this;
    for (const reading of readings) {
      const value = acceptedDatum(field, reading);
      if (value === undefined) continue;
      const cell = grouping.cellOf(reading);
      const { pass, joined } = this.passes.add(cell.key, { ...reading, value });
      for (const earlier of joined) this.held.delete(earlier);
      const { readings: count, squares } = pass;
      this.held.set(pass, {
        ...grouping.siteOf(cell, reading.platform, pass),
        count,
        spread: squares / count,
      });
      this.mark = { bins: this.mark.bins + 1 - joined.length, time: Math.max(this.mark.time, reading.time) };
      if (this.held.size <= this.capacity) continue;
      const kept = new Set(this.sample());
      this.held = new Map([...this.held].filter(([, bin]) => kept.has(bin)));
    }
  }

  /** `last` is the mark of the last fit, whatever came of it. */
  isDue(last: Mark | undefined): boolean {
    const fresh = this.mark.bins - (last?.bins ?? 0);
    if (fresh <= 0 || !last) return fresh > 0;
    return (
      fresh >= DUE.growth * last.bins || (fresh >= DUE.bins && this.mark.time - last.time >= DUE.seconds)
    );
  }

  /** Half are the latest, and half are spread over all the time before. */
  sample(): Held[] {
    const all = inOrder([...this.held.values()]);
    if (all.length <= FIT_BINS) return all;
    const earlier = all.slice(0, -FIT_BINS / 2);
    const runs = [...groupBy(earlier, ({ platform }) => platform).values()]
      .flatMap((own) =>
        Array.from({ length: Math.ceil(own.length / RUN) }, (_, k) => own.slice(k * RUN, (k + 1) * RUN)),
      )
      .sort((a, b) => a[0].time - b[0].time);
    const share = FIT_BINS / 2 / earlier.length;
    const kept = evenSample(runs, Math.ceil(share * runs.length)).flat();
    return [...kept.slice(0, FIT_BINS / 2), ...all.slice(-FIT_BINS / 2)];
  }

  task({ setting, forecast, tuning, isFitted }: Auto, biases: Biases): TuningTask {
    const { field } = this;
    const bins = this.sample().map((held): Bin => {
      const { east, north, depth, time, platform, count } = held;
      const { residual, noiseVariance } = toEvidence(field, corrected(field, held, biases));
      const gain = biases.get(platform)?.gain ?? 1;
      return {
        ...{ east, north, depth, time, platform, residual, noiseVariance, count },
        // A bin of counts is judged as one count.
        spread: field.likelihood.name === 'poisson' ? 0 : held.spread / gain ** 2,
        anomaly: forecast?.anomaly(held) ?? 0,
        slopeEast: forecast?.slopeEast(held) ?? 0,
        slopeNorth: forecast?.slopeNorth(held) ?? 0,
        slopeDown: forecast?.slopeDown(held) ?? 0,
      };
    });
    return { setting, bins, current: tuning, isFitted };
  }

  save(): LearnerState {
    const passes = this.passes.save();
    const places = new Map<Pass | Held, number>(
      passes.flatMap(([, each]) => each).map((pass, k) => [pass, k]),
    );
    const passOf = Array.from(this.held.keys(), (key) => places.get(key) ?? -1);
    return { mark: this.mark, held: [...this.held.values()], passes, passOf };
  }
}

/** The field with a fit's parameters, unless they were dropped. */
export function afterFit(field: Field, { tuning, isFitted }: Pick<Tuned, 'tuning' | 'isFitted'>): Field {
  return field.auto && tuning ? withTuning(field, { ...field.auto, tuning, isFitted }) : field;
}

/** The fit to a whole record. Sensors are compared first, by parameters that are only sized to it. */
export function taskOfRecord(
  field: Field,
  auto: Auto,
  lattice: Lattice,
  readings: readonly Reading[],
): TuningTask {
  const learner = new Learner(field, lattice, undefined, Infinity);
  learner.add(readings.toSorted((a, b) => a.time - b.time));
  const { bins } = learner.task(auto, new Map());
  const prior = new TuningPrior(auto.setting, bins);
  const sized = auto.isFitted ? auto : { ...auto, tuning: prior.tuningAt(prior.centre) };
  const sites = learner.sample();
  const comparisons = compareSensors(withTuning(field, sized), sites, referenceOf(field, sites));
  return learner.task(sized, biasesOf(comparisons));
}

/** Any other field is returned as it is. */
export function tunedTo(field: Field, lattice: Lattice, readings: readonly Reading[]): Field {
  if (!field.auto || readings.length === 0) return field;
  return afterFit(field, runToEnd(fitTuning(taskOfRecord(field, field.auto, lattice, readings))));
}
