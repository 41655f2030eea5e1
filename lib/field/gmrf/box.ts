import type { Lattice } from '#lib/core/geo/lattice';
import { extentAlong, inner, moved, type Point, type Position, towards } from '#lib/core/geo/point';
import { clamp } from '#lib/core/numerics/scalar';

export type Triple = [x: number, y: number, z: number];

export const AXES = [0, 1, 2] as const;

export function triple(value: (axis: number) => number): Triple {
  return [value(0), value(1), value(2)];
}

/** The smallest block of cells that holds a square lattice. x runs along its bearing, y to the right and z down. */
export class Box {
  readonly counts: Triple;
  /** Metres. */
  readonly steps: Triple;
  /** The shortest axis varies fastest, which makes the band narrowest. */
  readonly fastestFirst: number[];
  readonly strides: Triple = [0, 0, 0];
  readonly size: number;
  /** Of Q, which is twice that of A. */
  readonly band: number;
  private readonly directions: [Point, Point];
  private readonly corner: Triple;

  constructor({ columns, shape: { spacing, bearing, depths } }: Lattice) {
    this.directions = [towards(bearing), towards(bearing + 90)];
    const extents = [
      ...this.directions.map((axis) => extentAlong(columns, axis)),
      [depths[0], depths[depths.length - 1]],
    ];
    this.steps = [spacing, spacing, depths.length > 1 ? depths[1] - depths[0] : 1];
    this.corner = triple((axis) => extents[axis][0]);
    this.counts = triple((axis) => Math.round((extents[axis][1] - extents[axis][0]) / this.steps[axis]) + 1);
    this.fastestFirst = AXES.toSorted((a, b) => this.counts[a] - this.counts[b]);
    this.size = this.fastestFirst.reduce(
      (stride, axis) => (this.strides[axis] = stride) * this.counts[axis],
      1,
    );
    this.band = 2 * (this.strides[this.fastestFirst[1]] + this.strides[this.fastestFirst[2]]);
  }

  coordinatesOf(cell: number): Triple {
    return triple((axis) => Math.floor(cell / this.strides[axis]) % this.counts[axis]);
  }

  /** The nearest cell. Beyond a side that is the mirror image of a first neighbour, as no flux requires. */
  cellOf(coordinates: Triple): number {
    return AXES.reduce<number>(
      (cell, axis) => cell + this.strides[axis] * clamp(coordinates[axis], 0, this.counts[axis] - 1),
      0,
    );
  }

  coordinatesAt(position: Position): Triple {
    const metres = [...this.directions.map((axis) => inner(position, axis)), position.depth];
    return triple((axis) => Math.round((metres[axis] - this.corner[axis]) / this.steps[axis]));
  }

  positionOf(cell: number): Position {
    const [x, y, depth] = this.coordinatesOf(cell).map(
      (index, axis) => this.corner[axis] + index * this.steps[axis],
    );
    return { ...moved(moved({ east: 0, north: 0 }, this.directions[0], x), this.directions[1], y), depth };
  }
}
