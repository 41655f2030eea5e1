import type { Lattice } from '#lib/core/geo/lattice';
import type { Random } from '#lib/core/numerics/random';
import { SelfTuning } from '#lib/field/auto/self-tuning';
import { createModel } from '#lib/field/create-model';
import type { Field } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import { atTime, type Moment, type Surface } from '#lib/field/place';
import { simulatedNoise } from '../true-field.js';

/** A reading to be taken. */
export interface Sample {
  at: Moment;
  /** It has the value at its cell's centre, and not that of the water where it is taken. */
  isOfCell: boolean;
}

/** A field in a study: its truth, which only the sensor sees, and the model that learns it. */
export class SampledField {
  readonly model: FieldModel;
  private readonly tuning: SelfTuning;
  private readonly sd: number;

  constructor(
    readonly field: Field,
    private readonly lattice: Lattice,
    private readonly truth: Surface,
    private readonly noise: Random,
  ) {
    this.model = createModel(field, lattice);
    this.tuning = new SelfTuning(field, lattice, this.model);
    this.sd = simulatedNoise(field, lattice, truth);
  }

  read(platform: string, samples: readonly Sample[]): void {
    const { field, lattice, tuning } = this;
    const readings = samples.map(({ at, isOfCell }) => {
      // Beside a given covariance, `noise` already stands for how a pass differs from its cell.
      const place =
        (isOfCell || !field.auto) && field.model.kind !== 'points' ? atTime(lattice.cellAt(at), at.time) : at;
      return { ...place, platform, value: field.likelihood.simulate(this.truth(place), this.sd, this.noise) };
    });
    tuning.assimilate(readings);
    tuning.refitIfDue();
  }

  release(): void {
    this.tuning.release();
  }
}
