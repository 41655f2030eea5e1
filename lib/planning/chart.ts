import type { Lattice } from '#lib/core/geo/lattice';
import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, type Point } from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import type { Seabed } from '#lib/core/geo/seabed';
import { entryOf } from '#lib/core/maps';
import { swingOf } from './motion/hull.js';
import { LEG_SHARE_OF_MARGIN, Router } from './router.js';
import { outlineOf, type Zone } from './traffic.js';
import type { Vehicle } from './vehicle.js';

/** The geometry that planning works in. */
export class Chart {
  readonly router: Router;
  private open: Point[] | undefined;
  private readonly rooms = new Map<number, boolean>();
  private readonly wider = new Map<string, Chart>();
  private readonly fenced = new Map<SafeWater, Chart>();

  constructor(
    readonly water: SafeWater,
    readonly lattice: Lattice,
    readonly margin: number,
    /** For strategies that are given degrees. */
    readonly frame?: LocalFrame,
    readonly seabed?: Seabed,
    /** No route rounds a corner more closely than this. */
    private readonly least = 0,
  ) {
    this.router = new Router(water, margin, least);
  }

  /** The columns that keep the margin, to which strategies may send a vehicle. */
  get waypoints(): Point[] {
    return (this.open ??= this.lattice.columns.filter((column) => this.water.hasRoomAt(column, this.margin)));
  }

  /** Whether any column has so much room all round. By default, whether there is a waypoint. */
  hasRoom(reach = this.margin): boolean {
    return entryOf(this.rooms, reach, () =>
      this.lattice.hasCell((centre) => this.water.hasRoomAt(centre, reach)),
    );
  }

  /** With the room that a vehicle needs for its turns. In an area too small for that, the safety check decides. */
  suitedTo(vehicle: Pick<Vehicle, 'hull' | 'turnRadius' | 'guidance' | 'fence'>): Chart {
    const { hull, turnRadius, guidance, fence = this.water } = vehicle;
    if (fence !== this.water) return this.within(fence).suitedTo(vehicle);
    const cut = guidance.includes('reference') ? hull.leadRadius + hull.slack : 0;
    const swing = Math.max(swingOf(hull), cut) / LEG_SHARE_OF_MARGIN;
    const asked = this.withMargin(2 * turnRadius, 0);
    const roomy = this.withMargin(Math.max(2 * turnRadius, swing), 2.5 * hull.slack);
    return roomy.hasRoom() ? roomy : asked;
  }

  /** With each zone as a further keep-out. */
  avoiding(zones: readonly Zone[]): Chart {
    if (zones.length === 0) return this;
    const water = new SafeWater(this.water.boundary, [...this.water.keepOuts, ...zones.map(outlineOf)]);
    return new Chart(water, this.lattice, this.margin, this.frame, this.seabed, this.least);
  }

  nearestWaypoints(point: Point, count: number): Point[] {
    return this.waypoints.toSorted((a, b) => distance(point, a) - distance(point, b)).slice(0, count);
  }

  private within(fence: SafeWater): Chart {
    const { lattice, margin, frame, seabed, least } = this;
    return entryOf(this.fenced, fence, () => new Chart(fence, lattice, margin, frame, seabed, least));
  }

  private withMargin(wanted: number, least: number): Chart {
    const margin = Math.max(wanted, this.margin);
    if (margin === this.margin && least === this.least) return this;
    const { water, lattice, frame, seabed } = this;
    return entryOf(
      this.wider,
      `${margin}/${least}`,
      () => new Chart(water, lattice, margin, frame, seabed, least),
    );
  }
}
