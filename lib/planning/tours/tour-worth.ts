import { distance, type Point } from '#lib/core/geo/point';
import type { Arena } from '#lib/core/numerics/arena';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Prospect } from './prospect.js';
import { KNOTS } from './stakes.js';

/**
 * The loss that tours would remove, by kriging among a prospect's stations. It keeps their covariance C given the
 * stations passed so far. Passing another takes ccᵀ/(c[i] + r) from it, with c its column and r its noise, and
 * leaving one out is the same with −r. So a changed leg is tried on a few columns, and only a kept one touches all of C.
 */
export class TourWorth {
  private readonly count: number;
  private readonly covariance: Matrix;
  /** The columns of the change being tried: c, and c/q. */
  private readonly columns: Matrix;
  private readonly scaled: Matrix;
  private readonly left: Matrix;
  private readonly losses: Matrix;
  /** How many legs pass each station, and what the legs being tried add to that. */
  private readonly passes: Int32Array;
  private readonly change: Int32Array;
  private readonly touched: number[] = [];
  private rank = 0;
  private readonly whole: number;
  private loss: number;
  private triedLoss: number | undefined;

  constructor(
    private readonly prospect: Prospect,
    arena: Arena,
  ) {
    const n = (this.count = prospect.noise.length);
    this.covariance = arena.blank(n, n);
    this.covariance.data.set(prospect.correlation);
    [this.columns, this.scaled] = [arena.blank(n, n), arena.blank(n, n)];
    this.left = arena.blank(n);
    this.losses = arena.vector(prospect.losses);
    [this.passes, this.change] = [new Int32Array(n), new Int32Array(n)];
    this.whole = this.loss = this.lossIfKept();
    this.triedLoss = undefined;
  }

  /** As a share of all that is at stake. */
  get value(): number {
    return this.whole - this.loss;
  }

  /** Tries a leg, or with a sign of −1 its removal. */
  try(from: Point, to: Point, sign: number): void {
    const { patches, stationOf } = this.prospect;
    const probes = Math.ceil(distance(from, to) / (Math.SQRT1_2 * patches.size)) || 1;
    for (let k = 0; k < probes; k++) {
      // The same places whichever way it is flown, since a reversal keeps its legs.
      const [a, b] = [(probes - k - 0.5) / probes, (k + 0.5) / probes];
      const patch = patches.at(a * from.east + b * to.east, a * from.north + b * to.north);
      if (patch < 0) continue;
      const station = stationOf[patch];
      if (!this.touched.includes(station)) this.touched.push(station);
      this.change[station] += sign;
    }
  }

  /** What the legs being tried would add. */
  gain(): number {
    return this.loss - this.lossIfKept();
  }

  /** Keeps the legs being tried, or drops them. */
  settle(isKept: boolean): void {
    const { passes, change, touched, columns, scaled } = this;
    if (isKept) {
      this.loss = this.lossIfKept();
      const { rank } = this;
      if (rank > 0)
        this.covariance.addProduct(columns.columnRange(0, rank), scaled.columnRange(0, rank).T, -1);
    }
    for (const station of touched) {
      if (isKept) passes[station] += change[station];
      change[station] = 0;
    }
    touched.length = 0;
    this.triedLoss = undefined;
  }

  add(path: readonly Point[], sign = 1): void {
    for (let k = 1; k < path.length; k++) this.try(path[k - 1], path[k], sign);
    this.settle(true);
  }

  private lossIfKept(): number {
    if (this.triedLoss !== undefined) return this.triedLoss;
    const { count: n, covariance, columns, scaled, left, passes, change, touched } = this;
    kernels.copy(n, 1, left.pointer, 1, n, covariance.pointer, n + 1, n);
    this.rank = 0;
    for (const station of touched) {
      const sign = Math.sign(passes[station] + change[station]) - Math.sign(passes[station]);
      if (sign === 0) continue;
      const noise = sign * this.prospect.noise[station];
      kernels.imagine(
        n,
        covariance.pointer,
        station,
        noise,
        this.rank++,
        columns.pointer,
        scaled.pointer,
        left.pointer,
      );
    }
    return (this.triedLoss = kernels.tabulatedLoss(n, left.pointer, this.losses.pointer, KNOTS));
  }
}
