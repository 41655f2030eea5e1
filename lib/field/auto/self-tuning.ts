import type { Lattice } from '#lib/core/geo/lattice';
import { runToEnd } from '#lib/core/numerics/job';
import { biasesOf } from '../compare-sensors.js';
import { releasePrior } from '../create-model.js';
import type { Field } from '../field.js';
import type { FieldModel, Reading } from '../field-model.js';
import { fitTuning, type Tuned } from './fit-tuning.js';
import { afterFit, Learner, type Mark } from './learner.js';
import type { TuningTask } from './tuning-task.js';

/** One model that learns from its own readings, as in a study or on board. A field without `auto` is never due. */
export class SelfTuning {
  private readonly learner: Learner | undefined;
  private last: Mark | undefined;

  constructor(
    private field: Field,
    private readonly lattice: Lattice,
    private readonly model: FieldModel,
  ) {
    this.learner = field.auto && new Learner(field, lattice);
  }

  assimilate(readings: readonly Reading[]): void {
    this.model.assimilate(readings);
    this.learner?.add(readings);
  }

  /** The fit that is due, if one is. It is given once. */
  nextTask(): TuningTask | undefined {
    const { learner, field, model } = this;
    if (!field.auto || !learner?.isDue(this.last)) return undefined;
    this.last = learner.mark;
    return learner.task(field.auto, biasesOf(model.sensors().comparisons));
  }

  adopt(tuned: Pick<Tuned, 'tuning' | 'isFitted'>): void {
    const field = afterFit(this.field, tuned);
    if (field === this.field) return;
    this.model.retune(field);
    this.release();
    this.field = field;
  }

  /** For where no time passes meanwhile. */
  refitIfDue(): void {
    const task = this.nextTask();
    if (task) this.adopt(runToEnd(fitTuning(task)));
  }

  release(): void {
    if (this.field.auto) releasePrior(this.field, this.lattice);
  }
}
