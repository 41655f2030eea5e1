import { cross, distance, moved, type Point, type Position, towards } from './point.js';
import type { SafeWater } from './safe-water.js';

export interface LatticeShape {
  kind: 'square' | 'hex';
  spacing: number;
  /** Of the first axis, in degrees clockwise from north. */
  bearing: number;
  /** Increasing. */
  depths: readonly number[];
}

/** A cell of the unbounded lattice. `node` is its index if the map holds it. */
export interface Cell extends Position {
  key: string;
  node: number | undefined;
}

/** A column this many spacings outside safe water is still mapped, so that a surveyed rectangle keeps its rim. */
const RIM = 0.1;

/**
 * The nodes of a map: columns through the frame's origin, on every depth layer.
 * Node = layer × columns + column.
 */
export class Lattice {
  readonly columns: Point[] = [];
  readonly nodes: Position[];
  /** The step from a column to each of its neighbours. */
  readonly steps: Point[];
  private readonly axes: [Point, Point];
  private readonly columnAt = new Map<string, number>();

  constructor(
    readonly shape: LatticeShape,
    water: SafeWater,
  ) {
    const { kind, spacing, bearing, depths } = shape;
    const axis = (turn: number): Point => moved({ east: 0, north: 0 }, towards(bearing + turn), spacing);
    this.axes = [axis(0), axis(kind === 'hex' ? 60 : 90)];
    this.steps = [-1, 0, 1].flatMap((i) =>
      [-1, 0, 1].filter((j) => (kind === 'hex' ? i !== j : i || j)).map((j) => this.centre(i, j)),
    );
    const rim = RIM * spacing;
    const corners = water.boundary.map((point) => this.coordinates(point));
    const [is, js] = [corners.map(([i]) => i), corners.map(([, j]) => j)];
    const [firstJ, lastJ, lastI] = [Math.floor(Math.min(...js)), Math.max(...js) + 1, Math.max(...is) + 1];
    for (let i = Math.floor(Math.min(...is)); i < lastI; i++) {
      for (let j = firstJ; j < lastJ; j++) {
        const centre = this.centre(i, j);
        if (water.hazardAt(centre) && water.clearance(centre, centre, rim) >= rim) continue;
        this.columnAt.set(`${i},${j}`, this.columns.push(centre) - 1);
      }
    }
    this.nodes = depths.flatMap((depth) => this.columns.map(({ east, north }) => ({ east, north, depth })));
  }

  /** The cell whose centre is nearest. Cells go on beyond the area, and above and below the layers. */
  cellAt(position: Position): Cell {
    const [i, j] = this.nearestCoordinates(position);
    const depth = this.layerDepth(position.depth);
    const column = this.columnAt.get(`${i},${j}`);
    const layer = this.shape.depths.indexOf(depth);
    const node = column === undefined || layer < 0 ? undefined : layer * this.columns.length + column;
    return { ...this.centre(i, j), depth, node, key: `${i},${j},${depth}` };
  }

  /** The corners of a cell, relative to its centre. */
  outline(): Point[] {
    const sides = this.shape.kind === 'hex' ? 6 : 4;
    const radius = this.shape.spacing / 2 / Math.cos(Math.PI / sides);
    return Array.from({ length: sides }, (_, k) =>
      moved({ east: 0, north: 0 }, towards(this.shape.bearing - ((k + 0.5) * 360) / sides), radius),
    );
  }

  private layerDepth(depth: number): number {
    const { depths } = this.shape;
    const layer = nearestIndex(depths, depth);
    const beyond = depth - depths[layer];
    const isOuter = layer === (beyond < 0 ? 0 : depths.length - 1);
    if (!isOuter) return depths[layer];
    const thickness = depths.length === 1 ? 1 : Math.abs(depths[layer] - depths[layer === 0 ? 1 : layer - 1]);
    return depths[layer] + thickness * Math.round((Math.max(0, depth) - depths[layer]) / thickness);
  }

  private centre(i: number, j: number): Point {
    const [u, v] = this.axes;
    return { east: i * u.east + j * v.east, north: i * u.north + j * v.north };
  }

  private coordinates(point: Point): [number, number] {
    const [u, v] = this.axes;
    return [cross(point, v) / cross(u, v), cross(u, point) / cross(u, v)];
  }

  private nearestCoordinates(point: Point): [number, number] {
    const [i, j] = this.coordinates(point).map(Math.floor);
    const gap = ([p, q]: [number, number]): number => distance(point, this.centre(p, q));
    const corners: [number, number][] = [
      [i, j],
      [i + 1, j],
      [i, j + 1],
      [i + 1, j + 1],
    ];
    return corners.reduce((best, corner) => (gap(corner) < gap(best) ? corner : best));
  }
}

export function nearestIndex(values: readonly number[], target: number): number {
  return values.reduce(
    (best, value, k) => (Math.abs(value - target) < Math.abs(values[best] - target) ? k : best),
    0,
  );
}
