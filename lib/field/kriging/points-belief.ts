import type { Lattice } from '#lib/geo/lattice';
import { distance, type Position } from '#lib/geo/point';
import type { Spot } from '../belief.js';
import type { Estimate } from '../estimate.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import { atTime, type Moment } from '../place.js';
import { KrigedBelief } from './kriged-belief.js';
import { predictLocally } from './neighbourhoods.js';
import type { LatticeCovariance } from './prior-covariance.js';
import { type Site, siteAt } from './site.js';

/** Sites that are not close neighbours are kept up to this many times `maxPoints`, for maps. */
const ARCHIVE = 3;
/** Metres within which a position is a node. */
const SAME_PLACE = 1e-6;

/** `points`: kriging in space and time with no grid, exact up to `maxPoints` readings. */
export class PointsBelief extends KrigedBelief {
  constructor(field: Field, lattice: Lattice, prior: LatticeCovariance) {
    super(field, lattice, prior, {
      close: field.maxPoints,
      loose: ARCHIVE * field.maxPoints,
      forgets: false,
    });
  }

  add(reading: Reading): boolean {
    this.thinned.add(siteAt(reading, reading.platform, reading.value, this.field.prior(reading)));
    this.kriging.invalidate();
    return true;
  }

  locate({ east, north, depth }: Position): Spot {
    const cell = this.lattice.cellAt({ east, north, depth });
    const node =
      distance(cell, { east, north }) + Math.abs(cell.depth - depth) < SAME_PLACE ? cell.node : undefined;
    return { east, north, depth, node, key: node ?? `${east},${north},${depth}` };
  }

  override map(time: number): Estimate {
    if (this.sites().length <= this.field.maxPoints) return super.map(time);
    return this.predict(this.lattice.nodes.map((node) => atTime(node, time)));
  }

  override predict(moments: readonly Moment[]): Estimate {
    const sites = this.sites();
    return sites.length <= this.field.maxPoints
      ? super.predict(moments)
      : predictLocally(this.field, this.prior, sites, moments);
  }

  /** Those most correlated with where a platform last was. */
  protected override workingSites(): Site[] {
    const { maxPoints, covariance } = this.field;
    const sites = this.sites();
    if (sites.length <= maxPoints) return sites;
    const lastSeen = [
      ...new Map(sites.toSorted((a, b) => a.time - b.time).map((site) => [site.platform, site])).values(),
    ];
    const now = Math.max(...lastSeen.map(({ time }) => time));
    const bearingOn = (site: Site): number =>
      Math.max(
        ...lastSeen.map((at) =>
          covariance.correlation(distance(at, site), Math.abs(at.depth - site.depth), now - site.time),
        ),
      );
    return sites
      .map((site) => ({ site, correlation: bearingOn(site) }))
      .sort((a, b) => b.correlation - a.correlation)
      .slice(0, maxPoints)
      .map(({ site }) => site);
  }
}
