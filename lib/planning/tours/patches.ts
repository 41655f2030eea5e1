import type { Lattice } from '#lib/core/geo/lattice';
import { distance, extentAlong, type Point } from '#lib/core/geo/point';
import { entryOf, groupBy } from '#lib/core/maps';

const MAX_PATCHES = 2500;
const MAX_CELLS_ACROSS = 400;
/** Of a raster cell. No lattice or lane lies on its edges then, where the last bit of a position would pick the cell. */
const OFFSET = Math.SQRT1_2;

const made = new WeakMap<Lattice, Patches>();

/** A lattice's columns, grouped if they are many, with a quick way to find the group at a point. */
export class Patches {
  /** Each is one of the columns. */
  readonly centres: Point[];
  /** The patch of each column. */
  readonly ofColumn: Int32Array;
  /** Metres across. */
  readonly size: number;
  private readonly origin: Point;
  private readonly cell: number;
  private readonly width: number;
  private readonly raster: Int32Array;

  static of(lattice: Lattice): Patches {
    return entryOf(made, lattice, () => new Patches(lattice));
  }

  private constructor(lattice: Lattice) {
    const { columns, indices, shape } = lattice;
    const stride = Math.ceil(Math.sqrt(columns.length / MAX_PATCHES));
    const groups = groupBy([...columns.keys()], (k) => indices[k].map((i) => Math.floor(i / stride)).join());
    this.size = stride * shape.spacing;
    this.ofColumn = new Int32Array(columns.length);
    this.centres = [...groups.values()].map((members, patch) => {
      const middle = { east: 0, north: 0 };
      for (const k of members) {
        this.ofColumn[k] = patch;
        middle.east += columns[k].east / members.length;
        middle.north += columns[k].north / members.length;
      }
      return members
        .map((k) => columns[k])
        .reduce((best, column) => (distance(column, middle) < distance(best, middle) ? column : best));
    });

    const [west, east] = extentAlong(columns, { east: 1, north: 0 });
    const [south, north] = extentAlong(columns, { east: 0, north: 1 });
    const cell = (this.cell = Math.max(
      this.size / 3,
      Math.max(east - west, north - south) / MAX_CELLS_ACROSS,
    ));
    const rim = shape.spacing + OFFSET * cell;
    const origin = (this.origin = { east: west - rim, north: south - rim });
    const [width, height] = [east - west, north - south].map((side) => Math.ceil((side + 2 * rim) / cell));
    this.width = width;
    this.raster = Int32Array.from({ length: width * height }, (_, k) => {
      const { node } = lattice.cellAt({
        east: origin.east + ((k % width) + 0.5) * cell,
        north: origin.north + (Math.floor(k / width) + 0.5) * cell,
        depth: shape.depths[0],
      });
      return node === undefined ? -1 : this.ofColumn[node];
    });
  }

  /** −1 off the map. */
  at(east: number, north: number): number {
    const x = Math.floor((east - this.origin.east) / this.cell);
    const k = Math.floor((north - this.origin.north) / this.cell) * this.width + x;
    return x >= 0 && x < this.width && k >= 0 && k < this.raster.length ? this.raster[k] : -1;
  }
}
