import {
  distance,
  extentAlong,
  type Point,
  type Position,
  positionBetween,
  signedArea,
  towards,
} from './point.js';
import { SafeWater } from './safe-water.js';
import { traceMask } from './trace-mask.js';

/** Cells along the longer side of an area, when shallows are cut out of it. */
const MAX_CELLS_ACROSS = 400;

/** The bottom, and how close to it a vehicle may come. */
export class Seabed {
  /** `step` is the distance at which soundings along a leg miss nothing of the chart. */
  constructor(
    readonly depthAt: (point: Point) => number,
    readonly clearance: number,
    readonly step: number,
  ) {}

  /** The greatest depth allowed. Negative where even the surface is too close. */
  floorAt(point: Point): number {
    return this.depthAt(point) - this.clearance;
  }

  /** Positions along a leg, no further apart than `step`, after its start and up to its end. */
  soundings(from: Position, to: Position): Position[] {
    const count = Math.max(1, Math.ceil(distance(from, to) / this.step));
    return Array.from({ length: count }, (_, k) => positionBetween(from, to, (k + 1) / count));
  }

  /** The water as it is if all of it is deep enough, and otherwise the largest part that is, if there is one. */
  withoutShallows(water: SafeWater): SafeWater | undefined {
    const [[west, east], [south, north]] = [90, 0].map((bearing) =>
      extentAlong(water.boundary, towards(bearing)),
    );
    const cell = Math.max(east - west, north - south) / MAX_CELLS_ACROSS;
    const centre = (i: number, j: number): Point => ({
      east: west + (i + 0.5) * cell,
      north: south + (j + 0.5) * cell,
    });
    const [columns, rows] = [east - west, north - south].map((length) => Math.ceil(length / cell));
    const cells = Array.from({ length: columns * rows }, (_, k) =>
      centre(k % columns, Math.floor(k / columns)),
    );
    const isShallow = cells.map((point) => this.floorAt(point) < 0);
    if (!cells.some((point, k) => isShallow[k] && !water.hazardAt(point))) return water;

    // An outline runs half a cell beyond the centres inside it, so each needs deep cells all round.
    const around = [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((i) => j * columns + i));
    const isOpen = cells.map(
      (point, k) => !around.some((shift) => isShallow[k + shift]) && water.hasRoomAt(point, 0.75 * cell),
    );
    const rings = traceMask(columns, rows, (i, j) => isOpen[j * columns + i])
      .map((part) => part.map((ring) => ring.map(([i, j]) => centre(i, j))))
      .sort(([a], [b]) => Math.abs(signedArea(b)) - Math.abs(signedArea(a)))
      .at(0);
    return rings && new SafeWater(rings[0], rings.slice(1));
  }
}
