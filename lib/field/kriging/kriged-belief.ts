import type { Lattice } from '#lib/geo/lattice';
import type { Position } from '#lib/geo/point';
import type { Belief, Posterior, Spot } from '../belief.js';
import type { Estimate } from '../estimate.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import type { Moment } from '../place.js';
import { LatticeKriging } from './lattice-kriging.js';
import type { LatticeCovariance } from './prior-covariance.js';
import type { Site } from './site.js';
import { type SiteLimits, SiteSet } from './site-set.js';

/** The models that krige a thinned set of sites. They differ in Σ, and in how readings become sites. */
export abstract class KrigedBelief implements Belief {
  protected readonly thinned: SiteSet;
  protected readonly kriging: LatticeKriging;

  constructor(
    protected readonly field: Field,
    protected readonly lattice: Lattice,
    protected readonly prior: LatticeCovariance,
    limits: SiteLimits,
  ) {
    this.thinned = new SiteSet(field.covariance, limits);
    this.kriging = new LatticeKriging(field, lattice, prior, () => this.workingSites());
  }

  abstract add(reading: Reading): boolean;
  abstract locate(position: Position): Spot;

  sites(): Site[] {
    return this.thinned.all();
  }

  priorVariance(): Float64Array {
    return this.prior.nodeVariance();
  }

  map(time: number): Estimate {
    return this.kriging.map(time);
  }

  predict(moments: readonly Moment[]): Estimate {
    return this.kriging.predict(moments);
  }

  posterior(time: number): Posterior {
    return this.kriging.posterior(time);
  }

  release(): void {
    this.kriging.release();
  }

  /** Those that planning sees. */
  protected workingSites(): Site[] {
    return this.sites();
  }
}
