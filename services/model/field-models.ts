import { Learner, type LearnerState, type Mark } from '#lib/field/auto/learner';
import { type Learnt, learntOf } from '#lib/field/auto/learnt';
import type { TuningTask } from '#lib/field/auto/tuning-task';
import { biasesOf } from '#lib/field/compare-sensors';
import { createModel, releasePrior } from '#lib/field/create-model';
import type { Field } from '#lib/field/field';
import type { FieldModel, ModelState, Reading } from '#lib/field/field-model';
import type { Lattice } from '#lib/core/geo/lattice';
import { entryOf, groupBy } from '#lib/core/maps';

export interface FieldState {
  fused: ModelState;
  platforms: [platform: string, state: ModelState][];
  learner?: LearnerState;
}

/** One field's models: a fused one, and one from each platform's readings alone. */
export class FieldModels {
  readonly fused: FieldModel;
  private readonly own: Map<string, FieldModel>;
  private readonly learner: Learner | undefined;
  private lastAsked: FieldModel | undefined;

  constructor(
    public field: Field,
    private readonly lattice: Lattice,
    saved: FieldState | undefined,
  ) {
    this.fused = createModel(field, lattice, { isFused: true, saved: saved?.fused });
    this.learner = field.auto && new Learner(field, lattice, saved?.learner);
    this.own = new Map(
      saved?.platforms.map(([platform, state]) => [platform, createModel(field, lattice, { saved: state })]),
    );
  }

  get platforms(): string[] {
    return [...this.own.keys()].sort();
  }

  assimilate(readings: readonly Reading[]): void {
    this.fused.assimilate(readings);
    this.learner?.add(readings);
    for (const [platform, own] of groupBy(readings, (reading) => reading.platform))
      entryOf(this.own, platform, () => createModel(this.field, this.lattice)).assimilate(own);
  }

  /** The refit that `auto` is due for, if any, given what the last one had. */
  dueFit(last: Mark | undefined): { task: TuningTask; mark: Mark } | undefined {
    const { learner, field, fused } = this;
    if (!field.auto || !learner?.isDue(last)) return undefined;
    return { task: learner.task(field.auto, biasesOf(fused.sensors().comparisons)), mark: learner.mark };
  }

  retune(field: Field): void {
    for (const model of [this.fused, ...this.own.values()]) model.retune(field);
    releasePrior(this.field, this.lattice);
    this.field = field;
  }

  learnt(): Learnt | undefined {
    const { learner, field, fused } = this;
    if (!field.auto || !learner) return undefined;
    const { bins } = learner.task(field.auto, biasesOf(fused.sensors().comparisons));
    return learntOf(field, field.auto, bins, [fused.check(), 'new']);
  }

  /** Only the platform asked for last keeps its matrices, so that memory does not grow with the fleet. */
  of(platform: string): FieldModel | undefined {
    const model = this.own.get(platform);
    if (model && this.own.size === 1) return this.fused;
    if (model !== this.lastAsked) this.lastAsked?.release();
    return (this.lastAsked = model);
  }

  save(): FieldState {
    return {
      fused: this.fused.save(),
      platforms: Array.from(this.own, ([platform, model]) => [platform, model.save()]),
      learner: this.learner?.save(),
    };
  }

  release(): void {
    this.fused.release();
    this.lastAsked?.release();
  }
}
