import { nearLongitude } from '#lib/core/geo/earth';
import { entryOf } from '#lib/core/maps';
import type { Block } from '../blocks/block.js';
import type { Head, Stretch } from '../blocks/head.js';
import { binOf, cellHeight, Tally } from '../blocks/tallies.js';
import { flagOf } from '../quality/usable-values.js';
import type { Selector } from './selector.js';

/** Seconds and metres. Bins start at their multiples. With neither, each series is one bin. */
export interface BinSizes {
  timeBin?: number;
  depthBin?: number;
}

export interface Bin {
  platform: string;
  /** As multiples of the sizes. */
  time: number;
  depth: number;
  tally: Tally;
}

/** By time and then by depth. */
type Series = Map<number, Map<number, Tally>>;

/** Gathers the selected values of each platform and variable into bins. Longitudes are taken near `meridian`. */
export class Bins {
  size = 0;
  private readonly platforms = new Map<string, Map<string, Series>>();

  constructor(
    private readonly selector: Selector,
    private readonly sizes: BinSizes,
    private readonly meridian: number,
  ) {}

  /** Which of a block's stored tallies give the same bins as its readings, if either does. */
  shortcut(head: Head): 'totals' | 'profile' | undefined {
    const { timeBin, depthBin = 0 } = this.sizes;
    const isWhole =
      head.isSealed &&
      this.selector.covers(head) &&
      binOf(head.first, timeBin) === binOf(head.last, timeBin) &&
      this.turnAt(head.west) === this.turnAt(head.east);
    if (!isWhole) return undefined;
    if (binOf(head.minDepth, depthBin) === binOf(head.maxDepth, depthBin)) return 'totals';
    const cells = depthBin / cellHeight(head);
    return Math.abs(cells - Math.round(cells)) < 1e-9 * cells ? 'profile' : undefined;
  }

  addTallies({ platform, west }: Head, tallies: readonly Tally[]): void {
    const turn = this.turnAt(west);
    for (const tally of tallies) {
      const { variable, flag, first, minDepth } = tally;
      if (this.selector.takes(variable, flag))
        this.tallyAt(this.seriesOf(platform, variable), variable, first, minDepth).merge(tally, turn);
    }
  }

  addReadings(block: Block, stretch: Stretch): void {
    const { platform, time, depth, values, kinds, kindOf, starts } = block;
    const byKind = kinds.map(({ variables, quality }) =>
      variables.map((name) =>
        this.selector.takes(name, flagOf(quality, name)) ? this.seriesOf(platform, name) : undefined,
      ),
    );
    this.selector.each(block, stretch, (k, lat, lon) => {
      const east = nearLongitude(lon, this.meridian);
      const own = byKind[kindOf[k]];
      for (let j = 0; j < own.length; j++) {
        const series = own[j];
        if (series)
          this.tallyAt(series, kinds[kindOf[k]].variables[j], time[k], depth[k]).add(
            values[starts[k] + j],
            time[k],
            lat,
            east,
            depth[k],
          );
      }
    });
  }

  /** Of one series, by time and then by depth. */
  of(platform: string, variable: string): Bin[] {
    const inOrder = <Value>(map: Map<number, Value> | undefined): [number, Value][] =>
      [...(map ?? [])].sort(([a], [b]) => a - b);
    return inOrder(this.platforms.get(platform)?.get(variable)).flatMap(([time, depths]) =>
      inOrder(depths).map(([depth, tally]) => ({ platform, time, depth, tally })),
    );
  }

  private turnAt(lon: number): number {
    return Math.round(nearLongitude(lon, this.meridian) - lon);
  }

  private seriesOf(platform: string, variable: string): Series {
    return entryOf(
      entryOf(this.platforms, platform, () => new Map<string, Series>()),
      variable,
      (): Series => new Map(),
    );
  }

  private tallyAt(series: Series, variable: string, time: number, depth: number): Tally {
    const [step, level] = [binOf(time, this.sizes.timeBin), binOf(depth, this.sizes.depthBin)];
    let tally = series.get(step)?.get(level);
    if (tally) return tally;
    this.size++;
    entryOf(series, step, () => new Map<number, Tally>()).set(level, (tally = new Tally(variable)));
    return tally;
  }
}
