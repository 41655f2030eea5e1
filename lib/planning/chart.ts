import type { Lattice } from '#lib/geo/lattice';
import type { LocalFrame } from '#lib/geo/local-frame';
import { distance, pathLength, type Point } from '#lib/geo/point';
import type { SafeWater } from '#lib/geo/safe-water';
import type { Seabed } from '#lib/geo/seabed';
import { Router } from './router.js';

/** The geometry that planning works in. */
export class Chart {
  readonly router: Router;
  /** The columns that keep the margin, to which strategies may send a vehicle. */
  readonly waypoints: Point[];

  constructor(
    readonly water: SafeWater,
    readonly lattice: Lattice,
    readonly margin: number,
    /** For strategies that are given degrees. */
    readonly frame?: LocalFrame,
    readonly seabed?: Seabed,
  ) {
    this.router = new Router(water, margin);
    this.waypoints = lattice.columns.filter((column) => water.hasRoomAt(column, margin));
  }

  /** Infinite if there is no route. */
  routeLength(from: Point, to: Point): number {
    const route = this.router.route(from, to);
    return route ? pathLength(from, route) : Infinity;
  }

  nearestWaypoints(point: Point, count: number): Point[] {
    return this.waypoints.toSorted((a, b) => distance(point, a) - distance(point, b)).slice(0, count);
  }
}
