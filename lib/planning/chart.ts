import type { Lattice } from '#lib/core/geo/lattice';
import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, type Point } from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import type { Seabed } from '#lib/core/geo/seabed';
import { Router } from './router.js';
import { outlineOf, type Zone } from './traffic.js';

/** The geometry that planning works in. */
export class Chart {
  readonly router: Router;
  private open: Point[] | undefined;

  constructor(
    readonly water: SafeWater,
    readonly lattice: Lattice,
    readonly margin: number,
    /** For strategies that are given degrees. */
    readonly frame?: LocalFrame,
    readonly seabed?: Seabed,
  ) {
    this.router = new Router(water, margin);
  }

  /** The columns that keep the margin, to which strategies may send a vehicle. */
  get waypoints(): Point[] {
    return (this.open ??= this.lattice.columns.filter((column) => this.water.hasRoomAt(column, this.margin)));
  }

  withMargin(least: number): Chart {
    return least > this.margin ? new Chart(this.water, this.lattice, least, this.frame, this.seabed) : this;
  }

  /** With each zone as a further keep-out. */
  avoiding(zones: readonly Zone[]): Chart {
    if (zones.length === 0) return this;
    const water = new SafeWater(this.water.boundary, [...this.water.keepOuts, ...zones.map(outlineOf)]);
    return new Chart(water, this.lattice, this.margin, this.frame, this.seabed);
  }

  nearestWaypoints(point: Point, count: number): Point[] {
    return this.waypoints.toSorted((a, b) => distance(point, a) - distance(point, b)).slice(0, count);
  }
}
