import { distance, extentAlong, type Point } from '#lib/core/geo/point';

/** A track's information at a distance d is ON_TRACK · exp(−DECAY · d / reach), near enough. */
const ON_TRACK = 4;
const DECAY = 2.2;
const CELLS_PER_REACH = 2.5;
const MAX_CELLS_ACROSS = 80;
/** Stencils are made for this many places across a cell. */
const SUBCELLS = 4;

/**
 * A fast stand-in for what a whole tour would teach: Σ w · I/(1 + I) over a raster, where w is what there is to learn
 * at a cell, and the information I adds up along the tour and fades with distance from it. Like the exact criteria it
 * has diminishing returns, and unlike them it can be updated for one changed leg in microseconds.
 */
export class Coverage {
  value = 0;
  private readonly cell: number;
  private readonly radius: number;
  private readonly width: number;
  private readonly height: number;
  private readonly origin: Point;
  private readonly weight: Float64Array;
  private readonly information: Float64Array;
  /** The legs being tried, and the box of cells that they touch. */
  private readonly change: Float64Array;
  private box = [Infinity, Infinity, -1, -1];
  private readonly stencils: Float64Array[];

  /** `reach` is the distance at which one reading explains half of the variance. */
  constructor(places: readonly Point[], weights: ArrayLike<number>, bounds: readonly Point[], reach: number) {
    const [[west, east], [south, north]] = [
      extentAlong(bounds, { east: 1, north: 0 }),
      extentAlong(bounds, { east: 0, north: 1 }),
    ];
    const cell = (this.cell = Math.max(
      reach / CELLS_PER_REACH,
      Math.max(east - west, north - south) / MAX_CELLS_ACROSS,
    ));
    const scale = Math.max(reach, cell);
    const radius = (this.radius = Math.ceil((2 * scale) / cell));
    this.origin = { east: west - (radius + 1) * cell, north: south - (radius + 1) * cell };
    [this.width, this.height] = [east - west, north - south].map(
      (size) => Math.ceil(size / cell) + 2 * radius + 3,
    );
    [this.weight, this.information, this.change] = [0, 1, 2].map(
      () => new Float64Array(this.width * this.height),
    );
    places.forEach((place, k) => {
      const [x, y] = [(place.east - this.origin.east) / cell, (place.north - this.origin.north) / cell].map(
        Math.floor,
      );
      this.weight[y * this.width + x] += weights[k];
    });
    const side = 2 * radius + 1;
    this.stencils = Array.from({ length: SUBCELLS ** 2 }, (_, k) => {
      const [x, y] = [k % SUBCELLS, Math.floor(k / SUBCELLS)].map(
        (part) => radius - 0.5 + (part + 0.5) / SUBCELLS,
      );
      const perMetre = (at: number): number =>
        Math.exp((-DECAY * cell * Math.hypot((at % side) - x, Math.floor(at / side) - y)) / scale);
      return Float64Array.from(
        { length: side * side },
        (__, at) => ((ON_TRACK * DECAY) / (2 * scale)) * perMetre(at),
      );
    });
  }

  /** Tries a leg, or with a sign of −1 its removal. */
  try(from: Point, to: Point, sign: number): void {
    const { cell, radius, width, height, origin, change, box } = this;
    const length = distance(from, to);
    const count = Math.ceil(length / cell);
    const side = 2 * radius + 1;
    for (let k = 0; k < count; k++) {
      const along = (k + 0.5) / count;
      const x = (from.east + (to.east - from.east) * along - origin.east) / cell;
      const y = (from.north + (to.north - from.north) * along - origin.north) / cell;
      const [left, bottom] = [Math.floor(x) - radius, Math.floor(y) - radius];
      if (left < 0 || bottom < 0 || left + side > width || bottom + side > height) continue;
      const stencil =
        this.stencils[Math.floor((y % 1) * SUBCELLS) * SUBCELLS + Math.floor((x % 1) * SUBCELLS)];
      const metres = (sign * length) / count;
      for (let row = 0, at = 0; row < side; row++) {
        for (let index = (bottom + row) * width + left, end = index + side; index < end; index++)
          change[index] += metres * stencil[at++];
      }
      box[0] = Math.min(box[0], left);
      box[1] = Math.min(box[1], bottom);
      box[2] = Math.max(box[2], left + side);
      box[3] = Math.max(box[3], bottom + side);
    }
  }

  /** What the legs being tried would add. */
  gain(): number {
    const { width, weight, information, change, box } = this;
    let sum = 0;
    for (let row = box[1]; row < box[3]; row++) {
      for (let index = row * width + box[0], end = row * width + box[2]; index < end; index++) {
        const before = 1 + information[index];
        sum += (weight[index] * change[index]) / (before * (before + change[index]));
      }
    }
    return sum;
  }

  /** Keeps the legs being tried, or drops them. */
  settle(isKept: boolean): void {
    const { width, information, change, box } = this;
    if (isKept) this.value += this.gain();
    for (let row = box[1]; row < box[3]; row++) {
      const [start, end] = [row * width + box[0], row * width + box[2]];
      if (isKept) for (let index = start; index < end; index++) information[index] += change[index];
      change.fill(0, start, end);
    }
    this.box = [Infinity, Infinity, -1, -1];
  }

  add(path: readonly Point[], sign = 1): void {
    for (let k = 1; k < path.length; k++) this.try(path[k - 1], path[k], sign);
    this.settle(true);
  }
}
