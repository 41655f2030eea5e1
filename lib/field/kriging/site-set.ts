import type { Covariance } from '../covariance.js';
import { pool, type Site } from './site.js';

const AXES = 4;
/** Boxes run from 2⁻⁸ to 2⁶ in units of u. */
const FINEST = -8;
const LAST_LEVEL = 14 * AXES;
/** The first level at which a box is wider than u = 1, and its readings are no longer close neighbours. */
const LOOSE_LEVEL = 8 * AXES + 1;
/** Keeps the sides of the boxes off round coordinates. */
const SHIFT = 1000 * Math.PI;
/** Sites this many time ranges old can move a mean by about 1e-4 of its sd. */
const FORGOTTEN = 3;
/** Age is counted from the latest site but so many, so that a few wrong clocks cannot erase the rest. */
const WRONG_CLOCKS = 10;

export interface SiteLimits {
  /** The most sites, while merging close neighbours can keep to it, and the most in any case. */
  close: number;
  loose: number;
  /** Whether to drop decayed sites before merging any. */
  forgets: boolean;
}

/**
 * Readings, thinned to a bounded number. At level 0 only repeats of one place are pooled. Each further level doubles
 * one side of the boxes within which they are, so the sites do not depend on the order of arrival.
 */
export class SiteSet {
  level = 0;
  private sites = new Map<string, Site>();
  private latest: (Record<'x' | 'y' | 'z' | 't', number> & Record<'platform' | 'key', string>) | undefined;

  constructor(
    private readonly covariance: Covariance,
    private readonly limits: SiteLimits,
  ) {}

  all(): Site[] {
    return [...this.sites.values()];
  }

  add(site: Site): void {
    this.insert(site);
    if (this.isOverfull() && this.limits.forgets) this.forget();
    while (this.isOverfull()) {
      const finer = this.all();
      this.level++;
      this.sites = new Map();
      for (const each of finer) this.insert(each);
    }
  }

  restore(level: number, sites: readonly Site[]): void {
    this.level = level;
    for (const site of sites) this.insert(site);
  }

  /** Undoes an `add`. */
  remove(site: Site): void {
    const key = this.keyOf(site);
    const held = this.sites.get(key);
    if (held && held.weight > site.weight) this.sites.set(key, pool(held, site, -1));
    else this.sites.delete(key);
  }

  private isOverfull(): boolean {
    const { close, loose } = this.limits;
    return this.level < LAST_LEVEL && this.sites.size > (this.level + 1 < LOOSE_LEVEL ? close : loose);
  }

  private insert(site: Site): void {
    const key = this.keyOf(site);
    const held = this.sites.get(key);
    this.sites.set(key, held ? pool(held, site) : site);
  }

  private forget(): void {
    const times = Float64Array.from(this.sites.values(), ({ time }) => time).sort();
    const oldest =
      times[times.length - WRONG_CLOCKS] - FORGOTTEN * (this.covariance.settings.range.time ?? Infinity);
    for (const [key, { time }] of this.sites) if (time < oldest) this.sites.delete(key);
  }

  private keyOf({ east, north, depth, time, platform }: Site): string {
    const { kernel, timeKernel, lateralDecay, depthDecay, timeDecay } = this.covariance;
    const x = this.box(east * lateralDecay, 0, kernel);
    const y = this.box(north * lateralDecay, 1, kernel);
    const z = this.box(this.covariance.height(depth) * depthDecay, 2, kernel);
    const t = this.box(time * timeDecay, 3, timeKernel);
    const { latest } = this;
    // A pass that has grown is removed and then added, mostly under the same key.
    if (latest?.x === x && latest.y === y && latest.z === z && latest.t === t && latest.platform === platform)
      return latest.key;
    return (this.latest = { x, y, z, t, platform, key: `${x},${y},${z},${t},${platform}` }).key;
  }

  private box(u: number, axis: number, { smoothness }: Covariance['kernel']): number {
    if (this.level === 0) return u;
    const doublings = FINEST + Math.floor((this.level + axis) / AXES);
    // An exponential kernel loses correlation as u, and the others as u².
    return Math.floor((u + SHIFT) / 2 ** (smoothness === 1 ? 2 * doublings : doublings));
  }
}
