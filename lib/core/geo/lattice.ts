import { InputError } from '#lib/core/input-error';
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

/** A cell of the unbounded lattice. `node` is its index if the map holds it, and is then its key too. */
export interface Cell extends Position {
  key: string | number;
  node: number | undefined;
}

interface Columns {
  centres: Point[];
  indices: [i: number, j: number][];
  at: Map<number, number>;
}

/** A column this many spacings outside safe water is still mapped, so that a surveyed rectangle keeps its rim. */
const RIM = 0.1;
/** Metres within which a position is a node. */
const SAME_PLACE = 1e-6;

/**
 * The nodes of a map: columns through the frame's origin, on every depth layer.
 * Node = layer × columns + column.
 */
export class Lattice {
  /** How many steps the map spans along each axis. */
  readonly span: [number, number];
  /** The step from a column to each of its neighbours. */
  readonly steps: Point[];
  private readonly axes: [Point, Point];
  private readonly first: [i: number, j: number];
  /** Laid when they are first needed, which for commanding a vehicle is seldom. */
  private laid: Columns | undefined;
  private layered: Position[] | undefined;

  constructor(
    readonly shape: LatticeShape,
    private readonly water: SafeWater,
  ) {
    const { kind, spacing, bearing } = shape;
    const axis = (turn: number): Point => moved({ east: 0, north: 0 }, towards(bearing + turn), spacing);
    this.axes = [axis(0), axis(kind === 'hex' ? 60 : 90)];
    this.steps = [-1, 0, 1].flatMap((i) =>
      [-1, 0, 1].filter((j) => (kind === 'hex' ? i !== j : i || j)).map((j) => this.centre(i, j)),
    );
    const corners = water.boundary.map((point) => this.coordinates(point));
    const [is, js] = [corners.map(([i]) => i), corners.map(([, j]) => j)];
    const [firstJ, lastJ, lastI] = [Math.floor(Math.min(...js)), Math.max(...js) + 1, Math.max(...is) + 1];
    const firstI = Math.floor(Math.min(...is));
    this.span = [Math.ceil(lastI - firstI), Math.ceil(lastJ - firstJ)];
    this.first = [firstI, firstJ];
  }

  get columns(): Point[] {
    return this.layout.centres;
  }

  /** Each column's steps along the two axes. */
  get indices(): [i: number, j: number][] {
    return this.layout.indices;
  }

  get nodes(): Position[] {
    return (this.layered ??= this.shape.depths.flatMap((depth) =>
      this.columns.map(({ east, north }) => ({ east, north, depth })),
    ));
  }

  /** Whether any cell of the area's bounding box passes. It lays no columns. */
  hasCell(passes: (centre: Point, i: number, j: number) => boolean): boolean {
    const { first, span } = this;
    for (let i = first[0]; i < first[0] + span[0]; i++)
      for (let j = first[1]; j < first[1] + span[1]; j++) if (passes(this.centre(i, j), i, j)) return true;
    return false;
  }

  private get layout(): Columns {
    if (this.laid) return this.laid;
    const { water, shape } = this;
    const rim = RIM * shape.spacing;
    const laid: Columns = { centres: [], indices: [], at: new Map() };
    this.hasCell((centre, i, j) => {
      if (water.hazardAt(centre) && water.clearance(centre, centre, rim) >= rim) return false;
      laid.indices.push([i, j]);
      laid.at.set(packed(i, j), laid.centres.push(centre) - 1);
      return false;
    });
    return (this.laid = laid);
  }

  /** The cell whose centre is nearest. Cells go on beyond the area, and above and below the layers. */
  cellAt(position: Position): Cell {
    const [i, j] = this.nearestCoordinates(position);
    const depth = this.layerDepth(position.depth);
    const { east, north } = this.centre(i, j);
    const node = this.nodeOf(i, j, depth);
    return { east, north, depth, node, key: node ?? `${i},${j},${depth}` };
  }

  /** For an index that comes from outside. */
  nodeNumbered(node: number): Position {
    if (node in this.nodes) return this.nodes[node];
    throw new InputError(`There is no node ${node}: the map has ${this.nodes.length}.`);
  }

  /** The node at this very position, if there is one. */
  nodeAt(position: Position): number | undefined {
    const [p, q] = this.coordinates(position);
    const [i, j] = [Math.round(p), Math.round(q)];
    const depth = this.shape.depths[nearestIndex(this.shape.depths, position.depth)];
    const gap = distance(position, this.centre(i, j)) + Math.abs(position.depth - depth);
    return gap < SAME_PLACE ? this.nodeOf(i, j, depth) : undefined;
  }

  centre(i: number, j: number): Point {
    const [u, v] = this.axes;
    return { east: i * u.east + j * v.east, north: i * u.north + j * v.north };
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

  private nodeOf(i: number, j: number, depth: number): number | undefined {
    const column = this.layout.at.get(packed(i, j));
    const layer = this.shape.depths.indexOf(depth);
    return column === undefined || layer < 0 ? undefined : layer * this.columns.length + column;
  }

  private coordinates(point: Point): [number, number] {
    const [u, v] = this.axes;
    return [cross(point, v) / cross(u, v), cross(u, point) / cross(u, v)];
  }

  private nearestCoordinates(point: Point): [number, number] {
    const [p, q] = this.coordinates(point);
    let [nearestI, nearestJ, least] = [Math.floor(p), Math.floor(q), Infinity];
    for (let corner = 0; corner < 4; corner++) {
      const i = Math.floor(p) + (corner & 1);
      const j = Math.floor(q) + (corner >> 1);
      const gap = distance(point, this.centre(i, j));
      if (gap >= least) continue;
      nearestI = i;
      nearestJ = j;
      least = gap;
    }
    return [nearestI, nearestJ];
  }
}

/** Distinct for any two cells on Earth, down to a spacing of half a metre. */
function packed(i: number, j: number): number {
  return i * 2 ** 26 + j;
}

export function nearestIndex(values: readonly number[], target: number): number {
  return values.reduce(
    (best, value, k) => (Math.abs(value - target) < Math.abs(values[best] - target) ? k : best),
    0,
  );
}
