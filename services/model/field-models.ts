import { createModel } from '#lib/field/create-model';
import type { Field } from '#lib/field/field';
import type { FieldModel, ModelState, Reading } from '#lib/field/field-model';
import type { Lattice } from '#lib/core/geo/lattice';
import { entryOf, groupBy } from '#lib/core/maps';

export interface FieldState {
  fused: ModelState;
  platforms: [platform: string, state: ModelState][];
}

/** One field's models: a fused one, and one from each platform's readings alone. */
export class FieldModels {
  readonly fused: FieldModel;
  private readonly own: Map<string, FieldModel>;
  private lastAsked: FieldModel | undefined;

  constructor(
    readonly field: Field,
    private readonly lattice: Lattice,
    saved: FieldState | undefined,
  ) {
    this.fused = createModel(field, lattice, { isFused: true, saved: saved?.fused });
    this.own = new Map(
      saved?.platforms.map(([platform, state]) => [platform, createModel(field, lattice, { saved: state })]),
    );
  }

  get platforms(): string[] {
    return [...this.own.keys()].sort();
  }

  assimilate(readings: readonly Reading[]): void {
    this.fused.assimilate(readings);
    for (const [platform, own] of groupBy(readings, (reading) => reading.platform))
      entryOf(this.own, platform, () => createModel(this.field, this.lattice)).assimilate(own);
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
    };
  }

  release(): void {
    this.fused.release();
    this.lastAsked?.release();
  }
}
