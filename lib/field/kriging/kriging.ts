import { Arena, withScratch } from '#lib/core/numerics/arena';
import { logDeterminant, solveLower, solveUpper } from '#lib/core/numerics/cholesky';
import type { Matrix } from '#lib/core/numerics/matrix';
import { solvedSquares, STRIP } from '#lib/core/numerics/solved-squares';
import { dot } from '#lib/core/numerics/vector';
import { emptyEstimate, type Estimate, scatter } from '../estimate.js';
import type { Field } from '../field.js';
import type { Moment } from '../place.js';
import type { PriorCovariance } from './prior-covariance.js';
import { type Evidence, SiteFactor } from './site-factor.js';

/** Places are solved for this many at a time, to bound memory. */
const BATCH = 640;
/** Counts that are all zero would send an unknown log rate to −∞, so it has this prior variance. */
const LOG_RATE_VARIANCE = 25;
/**
 * From so many sites and places on, variances are solved for in single precision. That errs by about a millionth of
 * the prior's variance, so it is used only where the noise and the answer are at least `share` of that.
 */
const SINGLE = { sites: 700, places: 32, share: 1e-3 };

/**
 * The posterior given some evidence. With W = L⁻¹Σ[sites, places] and z = L⁻¹(y − μ), the mean is μ + Wᵀz and the
 * covariance Σ − WᵀW. An unknown constant adds its estimate to μ, and vvᵀ to the covariance, where
 * v = (1 − Wᵀh)·sd(constant) and h = L⁻¹1.
 */
export class Kriging {
  readonly factor: SiteFactor;
  innovations: Matrix;
  constant: { mean: number; sd: number; h: Matrix } | undefined;
  private readonly arena = Arena.lasting();

  constructor(
    private readonly field: Field,
    private readonly prior: PriorCovariance,
    capacity: number,
  ) {
    this.factor = new SiteFactor(prior, capacity);
    this.innovations = this.arena.blank(0);
  }

  update(evidence: readonly Evidence[]): void {
    const { factor, arena, field } = this;
    factor.update(evidence);
    arena.release();
    const z = solveLower(factor.lower, arena.vector(factor.evidence.map(({ residual }) => residual)));
    this.innovations = z;
    this.constant = undefined;
    if (!field.isPriorEstimated || evidence.length === 0) return;
    const h = solveLower(factor.lower, arena.vector(evidence.map(() => 1)));
    const precision = dot(h, h) + (field.likelihood.name === 'poisson' ? 1 / LOG_RATE_VARIANCE : 0);
    this.constant = { mean: dot(h, z) / precision, sd: precision ** -0.5, h };
    z.addProduct(h, arena.vector([this.constant.mean]), -1);
  }

  /** (Σ + R)⁻¹(y − μ), in the order of the factor's rows. */
  weights(arena: Arena): Matrix {
    return solveUpper(this.factor.lower, arena.copy(this.innovations));
  }

  /** The log density of the evidence, with an unknown constant integrated out. */
  logLikelihood(): number {
    const { innovations: z, constant } = this;
    const spread = z.rows * Math.log(2 * Math.PI) + logDeterminant(this.factor.lower);
    return -0.5 * (dot(z, z) + spread) + Math.log(constant?.sd ?? 1);
  }

  whiten(moments: readonly Moment[], arena: Arena): Matrix {
    return solveLower(this.factor.lower, this.toSites(moments, arena));
  }

  /** v, for places whose W is given. */
  constantError(w: Matrix, arena: Arena): Matrix {
    const v = arena.zeros(w.columns);
    if (!this.constant) return v;
    v.values().fill(1);
    return v.addProduct(w.T, this.constant.h, -1).scale(this.constant.sd);
  }

  predict(moments: readonly Moment[]): Estimate {
    const { evidence } = this.factor;
    const suitsSingle =
      evidence.length >= SINGLE.sites &&
      moments.length >= SINGLE.places &&
      evidence.every(
        ({ site, noiseVariance }) => noiseVariance >= SINGLE.share * this.prior.varianceAt(site),
      );
    return suitsSingle ? this.predictInSingle(moments) : this.predictInDouble(moments);
  }

  mean(moments: readonly Moment[]): Float64Array {
    const mean = new Float64Array(moments.length);
    inBatches(moments, (batch, first, scratch) => {
      const [covariance, weights] = [this.toSites(batch, scratch), this.weights(scratch)];
      batch.forEach(
        (moment, k) => (mean[first + k] = this.trend(moment) + dot(covariance.column(k), weights)),
      );
    });
    return mean;
  }

  among(moments: readonly Moment[], out: Matrix): void {
    withScratch((scratch) => {
      const w = this.whiten(moments, scratch);
      const v = this.constantError(w, scratch);
      this.prior.between(moments, moments, out);
      out.addProduct(w.T, w, -1);
      if (this.constant) out.addProduct(v, v.T);
    });
  }

  release(): void {
    this.factor.release();
    this.arena.release();
  }

  private predictInDouble(moments: readonly Moment[]): Estimate {
    const { mean, variance } = emptyEstimate(moments.length);
    inBatches(moments, (batch, first, scratch) => {
      const w = this.whiten(batch, scratch);
      const v = this.constantError(w, scratch);
      batch.forEach((moment, k) => {
        const column = w.column(k);
        mean[first + k] = this.trend(moment) + dot(column, this.innovations);
        variance[first + k] = Math.max(
          0,
          this.prior.varianceAt(moment) - dot(column, column) + v.get(k) ** 2,
        );
      });
    });
    return { mean, variance };
  }

  /** The mean and v need no W, since Wᵀz = Σ[places, sites]·L⁻ᵀz. So they keep all their digits. */
  private predictInSingle(moments: readonly Moment[]): Estimate {
    const { factor, prior, constant } = this;
    const estimate = emptyEstimate(moments.length);
    const doubtful: number[] = [];
    withScratch((lasting) => {
      const weights = this.weights(lasting);
      const ofConstant = constant && solveUpper(factor.lower, lasting.copy(constant.h));
      inBatches(moments, (batch, first, scratch) => {
        const length = STRIP * Math.ceil(batch.length / STRIP);
        const places = Array.from({ length }, (_, k) => batch[k % batch.length]);
        const covariance = scratch.blank(length, weights.rows);
        prior.between(places, factor.sites, covariance);
        const sds = places.map((place) => Math.sqrt(prior.varianceAt(place)));
        const explained = solvedSquares(factor.lower, covariance, sds);
        const shifts = scratch.zeros(length).addProduct(covariance, weights);
        const known = ofConstant && scratch.zeros(length).addProduct(covariance, ofConstant);
        batch.forEach((moment, k) => {
          const v = (constant?.sd ?? 0) * (1 - (known?.get(k) ?? 0));
          estimate.mean[first + k] = this.trend(moment) + shifts.get(k);
          estimate.variance[first + k] = sds[k] ** 2 * (1 - explained[k]) + v * v;
          if (!(1 - explained[k] >= SINGLE.share)) doubtful.push(first + k);
        });
      });
    });
    scatter(this.predictInDouble(doubtful.map((k) => moments[k])), doubtful, estimate);
    return estimate;
  }

  private trend(moment: Moment): number {
    return this.field.prior(moment) + (this.constant?.mean ?? 0);
  }

  private toSites(moments: readonly Moment[], arena: Arena): Matrix {
    const covariance = arena.blank(this.factor.evidence.length, moments.length);
    this.prior.between(this.factor.sites, moments, covariance);
    return covariance;
  }
}

function inBatches(
  moments: readonly Moment[],
  use: (batch: Moment[], first: number, scratch: Arena) => void,
): void {
  for (let first = 0; first < moments.length; first += BATCH)
    withScratch((scratch) => use(moments.slice(first, first + BATCH), first, scratch));
}
