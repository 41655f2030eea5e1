import { Arena } from '#lib/core/numerics/arena';
import { cholesky, removeRow } from '#lib/core/numerics/cholesky';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Rotation } from '#lib/core/numerics/vector';
import type { PriorCovariance } from './prior-covariance.js';
import type { Site } from './site.js';

/** Rotating a row out of the factor costs about as much as appending this many. */
const REMOVAL_COST = 20;
/** Rows of Σ are computed this many at a time, as far as the diagonal. */
const STRIP = 128;

/** A site as a Gaussian reading of the field's departure from its prior. */
export interface Evidence {
  site: Site;
  residual: number;
  noiseVariance: number;
}

/** Whatever has a column for each row of the factor, and must keep in step with it. */
export interface FactorFollower {
  truncate(rows: number): void;
  remove(row: number, rotations: readonly Rotation[]): void;
}

/** L, where LLᵀ = Σ[sites, sites] + R. It is edited as sites come and go, and does not depend on their values. */
export class SiteFactor {
  /** In the order of L's rows. */
  evidence: Evidence[] = [];
  follower: FactorFollower | undefined;
  private readonly arena = Arena.lasting();
  private store: Matrix;

  constructor(
    private readonly prior: PriorCovariance,
    capacity: number,
  ) {
    this.store = this.arena.blank(capacity, capacity);
  }

  get lower(): Matrix {
    return this.store.block(0, 0, this.evidence.length, this.evidence.length);
  }

  get sites(): Site[] {
    return this.evidence.map(({ site }) => site);
  }

  update(wanted: readonly Evidence[]): void {
    if (wanted.length > this.store.rows) {
      this.truncate(0);
      this.arena.release();
      this.store = this.arena.blank(wanted.length, wanted.length);
    }
    const fresh = new Map(wanted.map((entry) => [identity(entry.site), entry]));
    const stale: number[] = [];
    this.evidence.forEach(({ site, noiseVariance }, row) => {
      if (fresh.get(identity(site))?.noiseVariance !== noiseVariance) stale.push(row);
    });
    if (stale.length * REMOVAL_COST > this.evidence.length - stale[0]) this.truncate(stale[0]);
    else for (const row of stale.toReversed()) this.remove(row);
    this.evidence = this.evidence.map((entry) => fresh.get(identity(entry.site)) ?? entry);
    for (const { site } of this.evidence) fresh.delete(identity(site));
    // The latest sites are the likeliest to change, and the last rows are the cheapest to.
    this.append([...fresh.values()].sort((a, b) => a.site.time - b.site.time));
  }

  release(): void {
    this.arena.release();
  }

  private truncate(rows: number): void {
    this.evidence.length = rows;
    this.follower?.truncate(rows);
  }

  private remove(row: number): void {
    const rotations = removeRow(this.lower, row);
    this.evidence.splice(row, 1);
    this.follower?.remove(row, rotations);
  }

  private append(added: readonly Evidence[]): void {
    if (added.length === 0) return;
    const done = this.evidence.length;
    const sites = [...this.sites, ...added.map(({ site }) => site)];
    for (let first = done; first < sites.length; first += STRIP) {
      const strip = sites.slice(first, first + STRIP);
      const end = first + strip.length;
      this.prior.between(strip, sites.slice(0, end), this.store.block(first, 0, strip.length, end));
    }
    added.forEach(({ noiseVariance }, k) => this.store.add(done + k, done + k, noiseVariance));
    cholesky(this.store.block(0, 0, sites.length, sites.length), done);
    this.evidence.push(...added);
  }
}

/** A new correction for bias changes a site's value, and not its row. */
function identity(site: Site): Site {
  return site.raw ?? site;
}
