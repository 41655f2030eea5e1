import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import { type Arena, withScratch } from '#lib/core/numerics/arena';
import type { Matrix } from '#lib/core/numerics/matrix';
import { addScaled } from '#lib/core/numerics/vector';
import type { Posterior, Spot } from '../belief.js';
import type { Estimate } from '../estimate.js';
import type { Field } from '../field.js';
import { atTime, type Moment } from '../place.js';
import { priorMean } from '../prior-mean.js';
import { condition } from './condition.js';
import { Kriging } from './kriging.js';
import { NodeLoadings } from './node-loadings.js';
import type { LatticeCovariance } from './prior-covariance.js';
import type { Site } from './site.js';

/** Kriging that also maps a lattice. Work is put off until a question needs it. */
export class LatticeKriging {
  private kriging: Kriging | undefined;
  private nodes: NodeLoadings | undefined;
  private isSolved = false;
  private lastMap: { time: number; map: Estimate } | undefined;

  constructor(
    private readonly field: Field,
    private readonly lattice: Lattice,
    private readonly prior: LatticeCovariance,
    private readonly sites: () => Site[],
  ) {}

  /** To be called when the sites change. */
  invalidate(): void {
    this.isSolved = false;
    this.lastMap = undefined;
  }

  predict(moments: readonly Moment[]): Estimate {
    return this.solve().predict(moments);
  }

  map(time: number): Estimate {
    if (this.lastMap?.time === time) return this.lastMap.map;
    const kriging = this.solve();
    const { loadings, explained } = this.loadings(time);
    const map = withScratch((scratch) => {
      const v = kriging.constantError(loadings.T, scratch).values();
      const trend = scratch.vector(priorMean(this.field, this.lattice, time));
      const mean = trend.addProduct(loadings, kriging.innovations).values().slice();
      const variance = this.prior.nodeVariance().slice();
      const constant = kriging.constant?.mean ?? 0;
      for (let node = 0; node < mean.length; node++) {
        mean[node] += constant;
        variance[node] = Math.max(0, variance[node] - explained[node] + v[node] * v[node]);
      }
      return { mean, variance };
    });
    this.lastMap = { time, map };
    return map;
  }

  posterior(time: number): Posterior {
    const timed = (positions: readonly Position[]): Moment[] =>
      positions.map((position) => atTime(position, time));
    return {
      map: () => this.map(time),
      predict: (spots) => this.predict(timed(spots)),
      mean: (positions) => this.solve().mean(timed(positions)),
      among: (spots, out) => this.solve().among(timed(spots), out),
      toNodes: (spots, out) => this.toNodes(spots, time, out),
    };
  }

  release(): void {
    this.kriging?.release();
    this.nodes?.release();
    this.kriging = this.nodes = undefined;
    this.invalidate();
  }

  /** Σ[nodes, moments] − UW. */
  private toNodes(spots: readonly Spot[], time: number, out: Matrix): void {
    const moments = spots.map((spot) => atTime(spot, time));
    const kriging = this.solve();
    const { loadings } = this.loadings(time);
    const nodes = spots.map(({ node }) => node).filter((node) => node !== undefined);
    const areNodes = nodes.length === spots.length;
    this.prior.toNodes(moments, time, out);
    withScratch((scratch) => {
      // At a node, W is a row of U.
      const w = areNodes ? rowsAsColumns(loadings, nodes, scratch) : kriging.whiten(moments, scratch);
      const product = areNodes && this.nodes?.product(nodes.length);
      if (product) nodes.forEach((node, k) => addScaled(out.column(k), product.column(node), -1));
      else out.addProduct(loadings, w, -1);
      if (kriging.constant)
        out.addProduct(kriging.constantError(loadings.T, scratch), kriging.constantError(w, scratch).T);
    });
  }

  private solve(): Kriging {
    this.kriging ??= new Kriging(this.field, this.prior, this.field.maxPoints);
    if (!this.isSolved) condition(this.kriging, this.field, this.sites());
    this.isSolved = true;
    return this.kriging;
  }

  private loadings(time: number): { loadings: Matrix; explained: Float64Array } {
    const { covariance, maxPoints } = this.field;
    this.nodes ??= new NodeLoadings(covariance, this.prior, this.solve().factor, maxPoints);
    return this.nodes.at(time);
  }
}

function rowsAsColumns(matrix: Matrix, rows: readonly number[], arena: Arena): Matrix {
  const picked = arena.blank(matrix.columns, rows.length);
  rows.forEach((row, k) => picked.column(k).assign(matrix.rowRange(row, 1).T));
  return picked;
}
