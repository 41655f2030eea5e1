import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import type { Belief, Posterior, Spot } from '../belief.js';
import type { BeliefState } from '../belief-state.js';
import { emptyEstimate, type Estimate, scatter } from '../estimate.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import type { Moment } from '../place.js';
import { type Biases, corrected } from '../sensor-bias.js';
import { LatticeKriging } from './lattice-kriging.js';
import { predictLocally } from './neighbourhoods.js';
import type { LatticeCovariance } from './prior-covariance.js';
import type { Site } from './site.js';
import { type SiteLimits, SiteSet } from './site-set.js';

/** A reading is unseen by the sites that were complete this many seconds before it. So many of them predict it. */
const UNSEEN = 120;
const NEIGHBOURS = 150;

/** The models that krige a thinned set of sites. They differ in Σ, and in how readings become sites. */
export abstract class KrigedBelief implements Belief {
  protected readonly thinned: SiteSet;
  protected readonly kriging: LatticeKriging;
  private biases: Biases = new Map();

  constructor(
    protected readonly field: Field,
    protected readonly lattice: Lattice,
    protected readonly prior: LatticeCovariance,
    limits: SiteLimits,
  ) {
    this.thinned = new SiteSet(field.covariance, limits);
    this.kriging = new LatticeKriging(field, lattice, prior, () => this.workingSites());
  }

  abstract add(readings: readonly Reading[]): readonly Reading[];
  abstract locate(position: Position): Spot;

  sites(): Site[] {
    return this.thinned.all();
  }

  correct(biases: Biases): void {
    this.biases = biases;
    this.kriging.invalidate();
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

  predictUnseen(moments: readonly Moment[]): Estimate {
    const sites = this.correctedSites();
    const estimate = emptyEstimate(moments.length);
    moments.forEach((moment, k) => {
      const earlier = sites.filter(({ last }) => last < moment.time - UNSEEN);
      scatter(predictLocally(this.field, this.prior, earlier, [moment], NEIGHBOURS), [k], estimate);
    });
    return estimate;
  }

  posterior(time: number): Posterior {
    return this.kriging.posterior(time);
  }

  save(): BeliefState {
    return { level: this.thinned.level, sites: this.sites(), passes: [] };
  }

  restore({ level, sites }: BeliefState): void {
    this.thinned.restore(level, sites);
  }

  release(): void {
    this.kriging.release();
  }

  protected correctedSites(): Site[] {
    return this.sites().map((site) => corrected(this.field, site, this.biases));
  }

  /** Those that planning sees. */
  protected workingSites(): Site[] {
    return this.correctedSites();
  }
}
