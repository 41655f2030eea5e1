import { Arena, withScratch } from '#lib/core/numerics/arena';
import { cholesky, solveLower } from '#lib/core/numerics/cholesky';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Estimate } from '../estimate.js';
import { noiseVarianceAt } from '../field.js';
import type { Site } from '../kriging/site.js';
import { type Biases, NO_BIAS } from '../sensor-bias.js';
import type { Dynamics } from './dynamics.js';

export interface NodeSite extends Site {
  node: number;
}

/** What a platform's readings have added to the mean, and what readings of 1 in their place would have. */
type Response = [toValues: Float64Array, toOnes: Float64Array];

/**
 * The Kalman filter's mean and covariance at one step. The mean is kept as a part from the prior and a part from each
 * platform, so that a new estimate of a sensor's bias needs no second run.
 */
export class FilterState {
  step = NaN;
  readonly covariance: Matrix;
  private readonly arena = Arena.lasting();
  private fromPrior: Float64Array = new Float64Array();
  private responses = new Map<string, Response>();

  constructor(private readonly dynamics: Dynamics) {
    this.covariance = this.arena.blank(dynamics.covariance.rows, dynamics.covariance.rows);
  }

  reset(step: number): void {
    this.step = step;
    this.covariance.assign(this.dynamics.covariance);
    this.fromPrior = this.dynamics.priorAt(step);
    this.responses = new Map();
  }

  /** Vectors are replaced and never changed, so they can be shared. */
  assign(other: FilterState): void {
    this.step = other.step;
    this.covariance.assign(other.covariance);
    this.fromPrior = other.fromPrior;
    this.responses = new Map(other.responses);
  }

  /** x ← Ax + b and S ← ASAᵀ + V·Σ₀. */
  advance(): void {
    const { dynamics, covariance } = this;
    const transport = dynamics.transport(this.step++);
    this.fromPrior = transport.carry(this.fromPrior, dynamics.priorAt(this.step));
    for (const [platform, [toValues, toOnes]] of this.responses)
      this.responses.set(platform, [transport.carry(toValues), transport.carry(toOnes)]);
    transport.spread(covariance);
    withScratch((scratch) => {
      const share = scratch.vector([dynamics.settings.stepNoise]);
      for (let k = 0; k < covariance.columns; k++)
        covariance.column(k).addProduct(dynamics.covariance.column(k), share);
    });
  }

  /** With LLᵀ = S[sites, sites] + R and U = S[:, sites]·L⁻ᵀ: x += U·L⁻¹(y − x[sites]) and S −= UUᵀ. */
  observe(sites: readonly NodeSite[]): void {
    if (sites.length === 0) return;
    const { covariance } = this;
    withScratch((scratch) => {
      const [u, factor] = [
        scratch.blank(covariance.rows, sites.length),
        scratch.blank(sites.length, sites.length),
      ];
      sites.forEach(({ node }, j) => {
        u.column(j).assign(covariance.column(node));
        sites.forEach((other, i) => factor.set(i, j, covariance.get(other.node, node)));
        factor.add(j, j, noiseVarianceAt(this.dynamics.field, sites[j], 0));
      });
      solveLower(cholesky(factor), u.T);
      covariance.addProduct(u, u.T, -1);
      const updated = (x: Float64Array, reading: (site: Site) => number): Float64Array => {
        const surprise = solveLower(
          factor,
          scratch.vector(sites.map((site) => reading(site) - x[site.node])),
        );
        return scratch.vector(x).addProduct(u, surprise).values().slice();
      };
      const zero = new Float64Array(covariance.rows);
      this.fromPrior = updated(this.fromPrior, () => 0);
      for (const platform of new Set([...this.responses.keys(), ...sites.map((site) => site.platform)])) {
        const [toValues, toOnes] = this.responses.get(platform) ?? [zero, zero];
        this.responses.set(platform, [
          updated(toValues, (site) => (site.platform === platform ? site.value : 0)),
          updated(toOnes, (site) => Number(site.platform === platform)),
        ]);
      }
    });
  }

  map(biases: Biases): Estimate {
    const mean = this.fromPrior.slice();
    for (const [platform, [toValues, toOnes]] of this.responses) {
      const { offset, gain } = biases.get(platform) ?? NO_BIAS;
      for (let node = 0; node < mean.length; node++)
        mean[node] += (toValues[node] - offset * toOnes[node]) / gain;
    }
    return { mean, variance: mean.map((_, node) => Math.max(0, this.covariance.get(node, node))) };
  }

  release(): void {
    this.arena.release();
  }
}
