import { Arena } from '#lib/core/numerics/arena';
import { solveLower } from '#lib/core/numerics/cholesky';
import type { Matrix } from '#lib/core/numerics/matrix';
import { addSquares, rotate, type Rotation } from '#lib/core/numerics/vector';
import type { Covariance } from '../covariance.js';
import { KERNELS } from '../kernel.js';
import { ExplainedCovariance, MAX_DENSE_NODES } from './explained-covariance.js';
import type { LatticeCovariance } from './prior-covariance.js';
import type { FactorFollower, SiteFactor } from './site-factor.js';

/** U is not scaled across more decay than this, since it could not be scaled back. */
const MAX_DECAY = 20;

/** U = Σ[nodes, sites]·L⁻ᵀ, with which the map's covariance is Σ − UUᵀ and no n × n matrix need be formed. */
export class NodeLoadings implements FactorFollower {
  private readonly arena = Arena.lasting();
  private store: Matrix;
  /** The diagonal of UUᵀ. */
  private explained: Matrix;
  private whole: ExplainedCovariance | undefined;
  /** How many columns are up to date, and for a map at what time. */
  private width = 0;
  private time = 0;

  constructor(
    private readonly covariance: Covariance,
    private readonly prior: LatticeCovariance,
    private readonly factor: SiteFactor,
    capacity: number,
  ) {
    this.store = this.arena.blank(prior.nodeVariance().length, capacity);
    this.explained = this.arena.zeros(this.store.rows);
    factor.follower = this;
  }

  at(time: number): { loadings: Matrix; explained: Float64Array } {
    const { sites, lower } = this.factor;
    if (sites.length > this.store.columns) {
      this.release();
      this.store = this.arena.blank(this.store.rows, sites.length);
      this.explained = this.arena.zeros(this.store.rows);
      this.width = 0;
    }
    this.moveTo(time);
    const { width, store } = this;
    const added = sites.length - width;
    if (added > 0) {
      const columns = store.columnRange(width, added);
      this.prior.toNodes(sites.slice(width), time, columns);
      columns.addProduct(store.columnRange(0, width), lower.block(width, 0, added, width).T, -1);
      solveLower(lower.block(width, width, added, added), columns.T);
      for (; this.width < sites.length; this.width++) this.count(this.width, 1);
    }
    return { loadings: store.columnRange(0, this.width), explained: this.explained.values() };
  }

  /** After `at`: UUᵀ, if it is kept already, or if so many of its columns are wanted that it is worth keeping. */
  product(wanted: number): Matrix | undefined {
    const nodes = this.store.rows;
    if (nodes <= MAX_DENSE_NODES && wanted > nodes / 2) this.whole ??= new ExplainedCovariance(nodes);
    this.whole?.cover(this.store, this.width);
    return this.whole?.matrix;
  }

  truncate(rows: number): void {
    if (this.whole && rows < this.whole.width / 2) this.dropWhole();
    this.whole?.cover(this.store, Math.min(rows, this.whole.width));
    while (rows > 0 && this.width > rows) this.count(--this.width, -1);
    if (rows > 0) return;
    this.width = 0;
    this.explained.scale(0);
  }

  /** The rotations leave all that the site explained in the last column. */
  remove(row: number, rotations: readonly Rotation[]): void {
    if (row >= this.width) return;
    if (this.whole && row < this.whole.width) this.whole.cover(this.store, this.width);
    for (let j = row; j + 1 < this.width; j++)
      rotate(this.store.column(j), this.store.column(j + 1), rotations[j - row]);
    this.truncate(this.width - 1);
  }

  release(): void {
    this.arena.release();
    this.dropWhole();
  }

  private dropWhole(): void {
    this.whole?.release();
    this.whole = undefined;
  }

  /** After its last reading an AR(1) field only fades: U ← ρU. Any other move in time starts afresh. */
  private moveTo(time: number): void {
    const { timeDecay, terms } = this.covariance;
    const [decay, earlier] = [timeDecay * (time - this.time), Math.min(time, this.time)];
    this.time = time;
    if (decay === 0) return;
    const isAfterReadings = this.factor.sites.every((site, row) => row >= this.width || site.time <= earlier);
    const isAutoregressive = terms.every(
      (term) => term.timeKernel === KERNELS.exponential && term.timeDecay === timeDecay,
    );
    if (isAutoregressive && isAfterReadings && Math.abs(decay) < MAX_DECAY) {
      this.store.columnRange(0, this.width).scale(Math.exp(-decay));
      this.explained.scale(Math.exp(-2 * decay));
      this.whole?.matrix.scale(Math.exp(-2 * decay));
    } else this.truncate(0);
  }

  private count(column: number, sign: number): void {
    addSquares(this.explained, this.explained, this.store.column(column), sign);
  }
}
