import type { Lattice } from '#lib/core/geo/lattice';
import { entryOf } from '#lib/core/maps';
import { type Field, variesInTime } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import { atTime, type Surface } from '#lib/field/place';
import { type MapMetrics, measure } from './metrics.js';

/** One field's truth in one replicate, by which maps are judged. */
export class Sea {
  private readonly snapshots = new Map<number, Float64Array>();

  constructor(
    readonly field: Field,
    readonly truth: Surface,
    private readonly lattice: Lattice,
    /** Seconds between the times at which it is known, which all strategies then share. */
    private readonly interval: number,
  ) {}

  /** At every node, at the nearest of those times. */
  at(wanted: number): { time: number; values: Float64Array } {
    const { field, interval, lattice, truth } = this;
    const step = variesInTime(field) ? Math.round((wanted - field.startTime) / interval) : 0;
    const time = field.startTime + step * interval;
    const values = entryOf(this.snapshots, step, () =>
      Float64Array.from(lattice.nodes, (node) => truth(atTime(node, time))),
    );
    return { time, values };
  }

  measure(model: FieldModel, wanted: number): MapMetrics {
    const { time, values } = this.at(wanted);
    return measure(model.map(Math.max(time, model.now)), values, this.field);
  }
}
