import type { Lattice } from '#lib/core/geo/lattice';
import { distance, type Position } from '#lib/core/geo/point';
import type { Spot } from '../belief.js';
import type { Estimate } from '../estimate.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import { atTime, type Moment } from '../place.js';
import { KrigedBelief } from './kriged-belief.js';
import { predictLocally } from './neighbourhoods.js';
import type { LatticeCovariance } from './prior-covariance.js';
import { inOrder, type Site, siteAt } from './site.js';

/** Sites that are not close neighbours are kept up to this many times `maxPoints`, for maps. */
const ARCHIVE = 3;
/** The sites that krige each tile of such a map. */
const NEIGHBOURS = 500;
/** Seconds between choices of the sites that planning sees, since a new choice means a new factor. */
const REVIEW = 300;

/** `points`: kriging in space and time with no grid, exact up to `maxPoints` readings. */
export class PointsBelief extends KrigedBelief {
  constructor(field: Field, lattice: Lattice, prior: LatticeCovariance) {
    super(field, lattice, prior, {
      close: field.maxPoints,
      loose: ARCHIVE * field.maxPoints,
      forgets: false,
    });
  }

  add(readings: readonly Reading[]): readonly Reading[] {
    if (this.field.auto) return this.addPasses(readings, () => true);
    for (const reading of readings)
      this.thinned.add(siteAt(reading, reading.platform, reading.value, this.field.prior(reading)));
    this.kriging.invalidate();
    return readings;
  }

  locate({ east, north, depth }: Position): Spot {
    const node = this.lattice.nodeAt({ east, north, depth });
    return { east, north, depth, node, key: node ?? `${east},${north},${depth}` };
  }

  override map(time: number): Estimate {
    if (this.sites().length <= this.field.maxPoints) return super.map(time);
    return this.predict(this.lattice.nodes.map((node) => atTime(node, time)));
  }

  override predict(moments: readonly Moment[]): Estimate {
    const sites = this.correctedSites();
    return sites.length <= this.field.maxPoints
      ? super.predict(moments)
      : predictLocally(this.field, this.prior, sites, moments, NEIGHBOURS);
  }

  /** The latest, and then those most correlated with where a platform was at the last review. */
  protected override workingSites(): Site[] {
    const { maxPoints, covariance } = this.field;
    const all = this.correctedSites();
    if (all.length <= maxPoints) return all;
    const sites = inOrder(all);
    const review = REVIEW * Math.floor(sites[sites.length - 1].time / REVIEW);
    const earlier = sites.filter(({ time }) => time < review);
    const lastSeen = [...new Map(earlier.map((site) => [site.platform, site])).values()];
    const bearingOn = (site: Site): number =>
      Math.max(
        ...lastSeen.map((at) =>
          covariance.correlation(distance(at, site), Math.abs(at.depth - site.depth), review - site.time),
        ),
      );
    const ranked = earlier
      .map((site) => ({ site, correlation: bearingOn(site) }))
      .sort((a, b) => b.correlation - a.correlation);
    return [...sites.slice(earlier.length).reverse(), ...ranked.map(({ site }) => site)].slice(0, maxPoints);
  }
}
