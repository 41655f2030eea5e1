import { Arena, withScratch } from '#lib/core/numerics/arena';
import { cholesky, invert, logDeterminant } from '#lib/core/numerics/cholesky';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
import { normalCdf, Z90 } from '#lib/core/numerics/normal-cdf';
import { dot } from '#lib/core/numerics/vector';
import type { Forecast } from '../composing/forecast.js';
import type { Covariance } from '../covariance.js';
import { KERNELS } from '../kernel.js';
import { addTerm, pack } from '../kriging/term-entries.js';
import type { Skill } from '../skill.js';
import { autoParts, GAINS, type Part, ramp, roughness } from './auto-terms.js';
import type { Dial, Tuning } from './tuning.js';
import type { Bin } from './tuning-task.js';

/** Readings miss together, so a block counts as this many at most. */
const BLOCK_WEIGHT = 5;
/** Symmetric matrices are made this many columns at a time, from the diagonal down. */
const STRIP = 64;
const JITTER = 1e-8;

const OF_BINS: Forecast = {
  anomaly: (bin) => (bin as Bin).anomaly,
  slopeEast: (bin) => (bin as Bin).slopeEast,
  slopeNorth: (bin) => (bin as Bin).slopeNorth,
  slopeDown: (bin) => (bin as Bin).slopeDown,
};

/** A block's rows, and with P = K⁻¹ the covariance C = (P_bb)⁻¹ and the values e = Cα_b of its errors. */
interface Withheld {
  first: number;
  covariance: Matrix;
  errors: Matrix;
}

/**
 * The scaled CRPS of blocks, each predicted from the rest, with its exact gradient. For a bin with error e, predicted
 * variance v and spread w, ζ = √((e² + w)/v) and the loss is ζq + √2·exp(−ζ²/2) + ½ ln v, with q = √π·erf(ζ/√2).
 * It grows as |e| and not as e², so a thin fresh layer or a spike does not widen every interval.
 */
export class BlockScore {
  private readonly bins: Bin[];
  private readonly weights: number[];
  private readonly arena = Arena.lasting();
  /** K and its factor, and then ∂J/∂K; P; and PG. */
  private readonly factor: Matrix;
  private readonly precision: Matrix;
  private readonly product: Matrix;
  private readonly residuals: Matrix;
  /** Those of the latest `value`. */
  private readonly trial = Arena.lasting();
  private terms: { part: Part; term: Covariance; packed: Matrix }[] = [];
  private noise: number[] = [];
  private alpha: Matrix;
  private withheld: Withheld[] = [];

  constructor(
    private readonly blocks: readonly Bin[][],
    offset: number,
  ) {
    this.bins = blocks.flat();
    const n = this.bins.length;
    const total = blocks.reduce((sum, { length }) => sum + Math.min(BLOCK_WEIGHT, length), 0);
    const readings = this.bins.reduce((sum, { count }) => sum + count, 0);
    this.weights = this.bins.map(({ count }) => (total * count) / readings);
    [this.factor, this.precision, this.product] = [0, 1, 2].map(() => this.arena.blank(n, n));
    this.alpha = this.residuals = this.arena.vector(this.bins.map(({ residual }) => residual - offset));
  }

  value(tuning: Tuning): number {
    const { bins, trial, factor, precision } = this;
    trial.release();
    this.fill(tuning);
    invert(cholesky(factor), precision);
    this.alpha = trial.zeros(bins.length).addProduct(precision, this.residuals);
    let [first, total] = [0, 0];
    this.withheld = this.blocks.map(({ length }) => {
      const own = cholesky(trial.copy(precision.block(first, first, length, length)));
      const covariance = invert(own, trial.blank(length, length));
      const errors = trial.zeros(length).addProduct(covariance, this.alpha.rowRange(first, length));
      const block = { first, covariance, errors };
      for (let k = 0; k < length; k++) {
        const { v, zeta, q } = this.missAt(block, k);
        total +=
          this.weights[first + k] * (zeta * q + Math.SQRT2 * Math.exp((-zeta * zeta) / 2) + Math.log(v) / 2);
      }
      first += length;
      return block;
    });
    return total;
  }

  /** After `value`. The skill is on single readings, which are taken to be normal about their bin's mean. */
  assess(): { skill: Skill; logLikelihood: number } {
    const { length } = this.bins;
    const sums = { count: 0, squares: 0, inside: 0, logScore: 0 };
    for (const { first, covariance, errors } of this.withheld) {
      for (let k = 0; k < errors.rows; k++) {
        const [{ count, spread }, e, v] = [this.bins[first + k], errors.get(k), covariance.get(k, k)];
        const [half, sd] = [Z90 * Math.sqrt(v), Math.sqrt(spread + 1e-12 * v)];
        sums.count += count;
        sums.squares += count * (e * e + spread);
        sums.inside += count * (normalCdf((half - e) / sd) - normalCdf((-half - e) / sd));
        sums.logScore += (count * (Math.log(2 * Math.PI * v) + (e * e + spread) / v)) / 2;
      }
    }
    const { count, squares, inside, logScore } = sums;
    const skill = {
      count,
      rmse: Math.sqrt(squares / count),
      coverage: inside / count,
      logScore: logScore / count,
    };
    const deviance = dot(this.residuals, this.alpha) + logDeterminant(this.factor);
    return { skill, logLikelihood: -(deviance / length + Math.log(2 * Math.PI)) / 2 };
  }

  /** After `value` of the same tuning: ∂J/∂ln θ = Σᵢⱼ Wᵢⱼ ∂Kᵢⱼ/∂ln θ, for each dial. */
  slopes(tuning: Tuning): Map<Dial, number> {
    const { bins } = this;
    const w = this.sensitivity();
    const slopes = new Map<Dial, number>();
    const add = (dial: Dial | undefined, slope: number): void => {
      if (dial) slopes.set(dial, (slopes.get(dial) ?? 0) + slope);
    };
    // ∂J/∂ln g, bin by bin.
    const byBin = this.noise.map((variance, k) =>
      tuning.noise === undefined ? 0 : 4 * w.get(k, k) * variance,
    );
    for (const slope of byBin) add('noise', slope);
    for (const { part, term, packed } of this.terms) {
      withScratch((scratch) => {
        const [rows, lags] = [scratch.zeros(bins.length + 1), scratch.zeros(3)];
        const [p, q] = [term.kernel, term.timeKernel].map((kernel) => Number(kernel === KERNELS.matern32));
        kernels.covarianceSlopes(bins.length, packed.pointer, p, q, w.pointer, rows.pointer, lags.pointer);
        const { sd, lateral, depth, drift } = part.dials;
        // The time range is the lateral one over the drift.
        add(lateral, 2 * (lags.get(0) + lags.get(2)));
        add(depth, 2 * lags.get(1));
        add(drift, -2 * lags.get(2));
        let sum = 0;
        for (let k = 0; k < bins.length; k++) {
          sum += rows.get(k);
          if (part.isScale) byBin[k] += 2 * rows.get(k);
        }
        add(sd, 2 * sum);
      });
    }
    GAINS.forEach((gain, step) =>
      add(
        gain,
        bins.reduce((sum, { depth }, k) => sum + byBin[k] * ramp(tuning.deepest, step, depth), 0),
      ),
    );
    return slopes;
  }

  release(): void {
    this.trial.release();
    this.arena.release();
  }

  /** K's lower triangle. */
  private fill(tuning: Tuning): void {
    const { bins, factor, trial } = this;
    this.terms = autoParts(tuning, OF_BINS).flatMap((part) =>
      part.terms.map((term) => ({ part, term, packed: pack(term, bins, bins[0].time, trial) })),
    );
    this.eachStrip((first, width, rest) => {
      const strip = factor.block(first, first, rest, width);
      this.terms.forEach(({ term, packed }, k) =>
        addTerm(term, packed.rowRange(first, rest), packed.rowRange(first, width), strip, k === 0),
      );
    });
    const [g, { noise }] = [roughness(tuning), tuning];
    this.noise = bins.map((bin) =>
      noise === undefined ? bin.noiseVariance : (noise * (g?.(bin) ?? 1)) ** 2,
    );
    this.noise.forEach((variance, k) => factor.set(k, k, (factor.get(k, k) + variance) * (1 + JITTER)));
  }

  /**
   * The lower triangle of W = ∂J/∂K, with its diagonal halved. W is the symmetric part of PGP − PAαᵀ, where
   * A_b = C·(ωqe/(ζv)) and G_bb = A_b·eᵀ + C·diag(ω(1 − qζ)/(2v))·C.
   */
  private sensitivity(): Matrix {
    const { bins, weights, precision, product, alpha, factor: w } = this;
    return withScratch((scratch) => {
      const a = scratch.zeros(bins.length);
      for (const block of this.withheld) {
        const { first, covariance, errors } = block;
        const size = errors.rows;
        const [pull, scaled] = [scratch.blank(size), scratch.copy(covariance)];
        for (let k = 0; k < size; k++) {
          const { v, zeta, q } = this.missAt(block, k);
          pull.set(k, 0, (weights[first + k] * q * errors.get(k)) / (zeta * v));
          scaled.column(k).scale((weights[first + k] * (1 - q * zeta)) / (2 * v));
        }
        const own = a.rowRange(first, size).addProduct(covariance, pull);
        const g = scratch.zeros(size, size).addProduct(scaled, covariance);
        g.addProduct(own, errors.T, 0.5).addProduct(errors, own.T, 0.5);
        product.columnRange(first, size).scale(0).addProduct(precision.columnRange(first, size), g);
      }
      const pa = scratch.zeros(bins.length).addProduct(precision, a);
      const [left, right] = [scratch.blank(bins.length, 2), scratch.blank(bins.length, 2)];
      [pa, alpha].forEach((vector, k) => (left.column(k).assign(vector), right.column(1 - k).assign(vector)));
      this.eachStrip((first, width, rest) =>
        w
          .block(first, first, rest, width)
          .scale(0)
          .addProduct(product.rowRange(first, rest), precision.columnRange(first, width))
          .addProduct(left.rowRange(first, rest), right.rowRange(first, width).T, -0.5),
      );
      for (let k = 0; k < bins.length; k++) w.set(k, k, w.get(k, k) / 2);
      return w;
    });
  }

  private missAt({ first, covariance, errors }: Withheld, k: number): Record<'v' | 'zeta' | 'q', number> {
    const v = covariance.get(k, k);
    const zeta = Math.sqrt((errors.get(k) ** 2 + this.bins[first + k].spread) / v) + 1e-12;
    return { v, zeta, q: Math.sqrt(Math.PI) * (2 * normalCdf(zeta) - 1) };
  }

  private eachStrip(use: (first: number, width: number, rest: number) => void): void {
    const { length } = this.bins;
    for (let first = 0; first < length; first += STRIP)
      use(first, Math.min(STRIP, length - first), length - first);
  }
}
