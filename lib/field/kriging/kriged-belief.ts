import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import type { Belief, Posterior, Spot } from '../belief.js';
import type { BeliefState } from '../belief-state.js';
import { emptyEstimate, type Estimate, scatter } from '../estimate.js';
import { type Field, mergingOf } from '../field.js';
import type { Reading } from '../field-model.js';
import type { Moment } from '../place.js';
import { type Biases, corrected } from '../sensor-bias.js';
import { CellPasses, type Pass } from './cell-passes.js';
import { type Grouping, groupingOf } from './grouping.js';
import { LatticeKriging } from './lattice-kriging.js';
import { predictLocally } from './neighbourhoods.js';
import type { LatticeCovariance } from './prior-covariance.js';
import type { Site } from './site.js';
import { type SiteLimits, SiteSet } from './site-set.js';

/** A reading is unseen by the sites that were complete this many seconds before it. So many of them predict it. */
const UNSEEN = 120;
const NEIGHBOURS = 150;

interface OpenPass {
  cell: Spot;
  pass: Pass;
  replaced: Pass[];
}

/** The models that krige a thinned set of sites. They differ in Σ, and in how readings become sites. */
export abstract class KrigedBelief implements Belief {
  protected readonly thinned: SiteSet;
  protected readonly kriging: LatticeKriging;
  private readonly grouping: Grouping;
  private readonly passes: CellPasses;
  private biases: Biases = new Map();

  constructor(
    protected readonly field: Field,
    protected readonly lattice: Lattice,
    protected readonly prior: LatticeCovariance,
    limits: SiteLimits,
  ) {
    this.thinned = new SiteSet(mergingOf(field), limits);
    this.grouping = groupingOf(field, lattice);
    this.passes = new CellPasses(this.grouping.longest);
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
    return { level: this.thinned.level, sites: this.sites(), passes: this.passes.save() };
  }

  restore({ level, sites, passes }: BeliefState): void {
    this.passes.restore(passes);
    this.thinned.restore(level, sites);
  }

  release(): void {
    this.kriging.release();
  }

  /** Averages readings pass by pass, and returns those whose cells are used. */
  protected addPasses(
    readings: readonly Reading[],
    isUsed: (cell: Spot, time: number) => boolean,
  ): Reading[] {
    const { grouping, thinned } = this;
    // A pass becomes a site when its platform's next one starts, and not anew with each of its readings.
    const opened = new Map<string, OpenPass>();
    const close = ({ cell, pass, replaced }: OpenPass, platform: string): void => {
      for (const earlier of replaced) thinned.remove(grouping.siteOf(cell, platform, earlier));
      thinned.add(grouping.siteOf(cell, platform, pass));
      this.kriging.invalidate();
    };
    const used = readings.filter((reading) => {
      const cell = grouping.cellOf(reading);
      if (!isUsed(cell, reading.time)) return false;
      const { pass, joined } = this.passes.add(cell.key, reading);
      const open = opened.get(reading.platform);
      if (joined.length === 1 && joined[0] === open?.pass) open.pass = pass;
      else {
        if (open) close(open, reading.platform);
        opened.set(reading.platform, { cell, pass, replaced: joined });
      }
      return true;
    });
    opened.forEach(close);
    return used;
  }

  protected correctedSites(): Site[] {
    return this.sites().map((site) => corrected(this.field, site, this.biases));
  }

  /** Those that planning sees. */
  protected workingSites(): Site[] {
    return this.correctedSites();
  }
}
