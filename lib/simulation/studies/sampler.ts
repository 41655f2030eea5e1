import type { Cell, Lattice } from '#lib/core/geo/lattice';
import { positionBetween } from '#lib/core/geo/point';
import { lerp } from '#lib/core/numerics/scalar';
import { atTime, type Moment } from '#lib/field/place';
import type { Sample } from './sampled-field.js';

/**
 * Says when a moving vehicle takes a reading. An ideal one reads a cell's own value as it enters. A real one's readings
 * are averaged over its pass, so it reads the water at the middle of that, which is seldom the cell's centre.
 */
export class Sampler {
  private cell: Cell['key'];
  private readAt: number;
  private pass: { centre: Moment; seconds: number } | undefined;
  private time: number;

  constructor(
    private readonly lattice: Lattice,
    start: Moment,
    private readonly isIdeal: boolean,
    /** Seconds between readings. Default: one for each pass through a cell. */
    private readonly every: number | undefined,
  ) {
    this.cell = lattice.cellAt(start).key;
    this.readAt = this.time = start.time;
  }

  moveTo(at: Moment): Sample | undefined {
    const { key } = this.lattice.cellAt(at);
    const [isNewCell, seconds] = [key !== this.cell, at.time - this.time];
    [this.cell, this.time] = [key, at.time];
    if (this.every) {
      if (at.time < this.readAt + this.every) return undefined;
      this.readAt = at.time;
      return { at, isOfCell: this.isIdeal };
    }
    if (this.isIdeal) return isNewCell ? { at, isOfCell: true } : undefined;
    const ended = isNewCell ? this.endPass() : undefined;
    const { centre, seconds: before } = this.pass ?? { centre: at, seconds: 0 };
    const share = seconds / (before + seconds || 1);
    this.pass = {
      centre: atTime(positionBetween(centre, at, share), lerp(centre.time, at.time, share)),
      seconds: before + seconds,
    };
    return ended;
  }

  /** The reading of the pass that is under way, if any. */
  endPass(): Sample | undefined {
    const { pass } = this;
    this.pass = undefined;
    return pass && { at: pass.centre, isOfCell: false };
  }
}
