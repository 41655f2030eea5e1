// Whether the volume that a vehicle sweeps is in safe water, and clear of the seabed.
import { moved, type Point, type Position, towards } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import type { Seabed } from '#lib/core/geo/seabed';
import type { Chart } from '../chart.js';
import type { Vehicle } from '../vehicle.js';
import type { Motion } from './dynamics.js';
import { fly, mannersOf, setOut, type Trace } from './flight.js';

/** Where and why a track is unsafe. */
export interface Breach {
  at: Trace;
  isSeabed: boolean;
  reason: string;
}

/** What a vehicle that starts in a tight spot is forgiven, and for how many metres. */
interface Allowance {
  room: number;
  deficit: number;
  metres: number;
}

/** Metres by which the real depth may exceed the account's. */
export const DEPTH_SLACK = 0.15;
export const COMPASS = Array.from({ length: 8 }, (_, k) => 45 * k);
const AROUND = [0, 90, 180, 270].map(towards);
const FURTHEST_OUT = 200;

/** Metres to the nearest edge, up to `limit`, and negative outside safe water. */
export function roomAt(water: SafeWater, point: Point, limit: number): number {
  return water.hazardAt(point)
    ? -water.clearance(point, point, FURTHEST_OUT)
    : water.clearance(point, point, limit);
}

/** The greatest depth allowed anywhere within `radius`. */
export function floorAround(seabed: Seabed, point: Point, radius: number): number {
  return Math.min(seabed.floorAt(point), ...AROUND.map((side) => seabed.floorAt(moved(point, side, radius))));
}

/** Judges the tracks of one vehicle from one start. Each is taken as wide as the hull's slack on both sides. */
export class Sweep {
  private allowance: Allowance | undefined;
  private readonly startsOutside: boolean;

  constructor(
    private readonly chart: Chart,
    private readonly vehicle: Vehicle,
    private readonly start: Motion,
  ) {
    this.startsOutside = chart.water.hazardAt(start) !== undefined;
  }

  /** Metres of track within which it has made its first turn, and left a tight spot. */
  get departure(): number {
    return this.forgiven().metres;
  }

  breachIn(track: readonly Trace[]): Breach | undefined {
    const { water } = this.chart;
    const { slack } = this.vehicle.hull;
    let overSeabed: Breach | undefined;
    for (let k = 1; k < track.length; k++) {
      const [from, at] = [track[k - 1], track[k]];
      const mayBeOut = this.startsOutside && from.metres <= this.departure;
      if (mayBeOut || water.clearance(from.motion, at.motion, slack) < slack) {
        const room = this.roomOn(from.motion, at.motion);
        if (room < (from.metres <= this.departure ? this.forgiven().room : slack))
          return { at, isSeabed: false, reason: this.strayReason(track.slice(k - 1, k + 20)) };
      }
      overSeabed ??= this.seabedBreach(from, at);
    }
    return overSeabed;
  }

  private roomOn(from: Point, to: Point): number {
    const { water } = this.chart;
    const { slack } = this.vehicle.hull;
    return Math.min(
      roomAt(water, to, slack),
      water.hazardAt(from) ? slack : water.clearance(from, to, slack),
    );
  }

  private strayReason(stretch: readonly Trace[]): string {
    const hazard = stretch.map(({ motion }) => this.chart.water.hazardAt(motion)).find(Boolean);
    return hazard
      ? `takes the vehicle ${hazard} as it turns`
      : `takes the vehicle within ${this.vehicle.hull.slack} m of the edge of the area or of a keep-out`;
  }

  private seabedBreach(from: Trace, at: Trace): Breach | undefined {
    const { seabed } = this.chart;
    const close = seabed?.soundings(from.motion, at.motion).find((point) => {
      const deficit = this.deficitAt(point);
      return deficit > 0 && (from.metres > this.departure || deficit > this.forgiven().deficit);
    });
    if (!seabed || !close) return undefined;
    const bottom = floorAround(seabed, close, this.vehicle.hull.slack) + seabed.clearance;
    const reason = `takes the vehicle to ${close.depth.toFixed(1)} m over a seabed at ${bottom.toFixed(1)} m, and it must keep ${seabed.clearance} m from it`;
    return { at, isSeabed: true, reason };
  }

  /** Metres too deep. At the surface it can do no better. */
  private deficitAt(point: Position): number {
    const { seabed } = this.chart;
    if (!seabed || point.depth < 0.02) return 0;
    return point.depth + DEPTH_SLACK - floorAround(seabed, point, this.vehicle.hull.slack);
  }

  /** A vehicle that is too close to turn clear must still be steered. It may do about as well as its best way out does. */
  private forgiven(): Allowance {
    if (this.allowance) return this.allowance;
    const { vehicle, start, chart } = this;
    const { turnRadius, slack, leadRadius } = vehicle.hull;
    const outside = -Math.min(0, roomAt(chart.water, start, slack));
    const escapes = COMPASS.map((bearing) => {
      const exit = {
        ...moved(start, towards(start.heading + bearing), 3 * turnRadius + leadRadius),
        depth: 0,
      };
      const tracks = mannersOf(vehicle).map((manner) => {
        const first = setOut(vehicle, start, manner);
        return [
          ...first,
          ...fly(vehicle, first[first.length - 1], first[first.length - 1].motion, [exit], manner),
        ];
      });
      const motions = tracks.flat().map(({ motion }) => motion);
      return {
        room: Math.min(...motions.map((motion) => roomAt(chart.water, motion, 2 * slack))),
        deficit: Math.max(...motions.map((motion) => this.deficitAt(motion))),
      };
    });
    const room = Math.max(...escapes.map((escape) => escape.room));
    const deficit = Math.min(...escapes.map((escape) => escape.deficit));
    return (this.allowance = {
      room: room > 0 ? Math.min(slack, 0.75 * room) : room - slack / 4,
      deficit: deficit > 0 ? deficit + DEPTH_SLACK / 3 : 0,
      metres: 2 * outside + 10 * turnRadius + (deficit > 0 ? 4 * start.depth : 0),
    });
  }
}
