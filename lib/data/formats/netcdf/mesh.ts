import { LocalFrame } from '#lib/core/geo/local-frame';
import type { LatLon } from '#lib/core/geo/point';
import { degreesOutside } from '../bounds.js';
import type { Bounds } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import { spacingOf } from '../spacing.js';
import { type Dataset, named, numbersOf, product, textOf, type Variable } from './dataset.js';
import type { OpenDataset, Patch } from './open-dataset.js';
import { quantityIn } from './naming.js';
import { unpack } from './unpack.js';

/** Places kept around the area, however coarse the mesh is. */
const RIM = 12;

/** Whether a list of places is an unstructured model's, as of FVCOM, SCHISM or SELFE, and no platform's. */
export function isMesh(file: Dataset, lat: Variable, lon: Variable): boolean {
  const [dimension] = lat.dimensions;
  if (lat.shape.length !== 1 || lon.dimensions.join() !== dimension) return false;
  const isTimed = file.variables.some(
    (other) => other.dimensions.join() === dimension && quantityIn(other) === 'time',
  );
  return !isTimed && (/node|nele|face|cell/i.test(dimension) || cornersOf(file) !== undefined);
}

/** The table of each cell's nodes. */
export function cornersOf(file: Dataset): Variable | undefined {
  const stated = file.variables.map((variable) => textOf(variable, 'face_node_connectivity')).find(Boolean);
  const table = named(file, stated, 'nv', 'ele', 'element', 'SCHISM_hgrid_face_nodes');
  return table?.shape.length === 2 && Math.min(...table.shape) <= 4 ? table : undefined;
}

/** The first node is number 1, as in Fortran, unless the file says otherwise. */
export function firstNodeOf(table: Variable): number {
  return numbersOf(table, 'start_index').at(0) ?? (/connectivity/.test(textOf(table, 'cf_role')) ? 0 : 1);
}

function cellsOf(
  file: OpenDataset,
): { dimension: string; count: number; nodesOf: (cell: number) => number[] } | undefined {
  const table = cornersOf(file);
  if (!table) return undefined;
  checkLimit(file.name, product(table.shape), LIMITS.rasterCells, 'corners of cells', 'Cut it to the area.');
  const [numbers, first] = [unpack(table), firstNodeOf(table)];
  const axis =
    table.shape[0] <= 4 && (table.shape[1] > 4 || table.name === 'nv' || table.name === 'ele') ? 1 : 0;
  const [count, corners] = [table.shape[axis], table.shape[1 - axis]];
  const nodesOf = (cell: number): number[] =>
    Array.from({ length: corners }, (_, k) => numbers[axis ? k * count + cell : cell * corners + k])
      // A triangle among quadrilaterals has a fill value for its last corner.
      .filter((number) => number >= 0)
      .map((number) => number - first);
  return { dimension: table.dimensions[axis], count, nodesOf };
}

/** The nodes, or the cells' centres, in and around an area. */
export function meshPatch(
  file: OpenDataset,
  dimension: string,
  all: readonly LatLon[],
  bounds: Bounds | undefined,
): Patch {
  const gaps = all.map(({ lat, lon }) => (bounds ? degreesOutside(bounds, lat, lon) : 0));
  const outside = Float64Array.from(gaps.filter((gap) => gap > 0)).sort();
  const reach = Math.max(outside.at(RIM) ?? Infinity, bounds ? (bounds.north - bounds.south) / 4 : 0);
  const near = new Set([...gaps.keys()].filter((node) => gaps[node] <= reach));
  const cells = cellsOf(file);
  const ofNodes = cells && cells.dimension !== dimension;
  const touching: number[][] = [];
  for (let cell = 0; ofNodes && cell < cells.count; cell++) {
    const nodes = cells.nodesOf(cell);
    if (nodes.some((node) => near.has(node)) && nodes.every((node) => node in all)) touching.push(nodes);
  }
  const picks = [...new Set([...near, ...touching.flat()])].sort((a, b) => a - b);
  checkLimit(file.name, picks.length, LIMITS.heldRows, 'nodes over the area', 'Use a coarser mesh.');
  const placeOf = new Map(picks.map((node, place) => [node, place]));
  const triangles = touching
    .map((nodes) => nodes.map((node) => placeOf.get(node) ?? 0))
    .flatMap(([first, ...rest]) => rest.slice(1).map((corner, k) => [first, rest[k], corner]));
  const places = picks.map((node) => all[node]);
  const frame = new LocalFrame(places.at(0) ?? { lat: 0, lon: 0 });
  const [cellSize] = spacingOf(
    places.map((place) => frame.toPoint(place)),
    0.9,
  );
  return { ...pickedPatch(dimension, picks), places, cellSize, ...(ofNodes && { triangles }) };
}

function pickedPatch(dimension: string, picks: number[]): Omit<Patch, 'places'> {
  const [first, last] = picks.reduce(
    ([low, high], pick) => [Math.min(low, pick), Math.max(high, pick)],
    [Infinity, 0],
  );
  return {
    dimensions: ['', dimension],
    rows: [0, 1],
    columns: [picks.length > 0 ? [first, last - first + 1] : [0, 0]],
    picks,
  };
}

/** Where to read a variable of the nodes for a patch of cells: at a corner of each. Any other patch serves as it is. */
export function patchFor(file: OpenDataset, variable: Variable, patch: Patch): Omit<Patch, 'places'> {
  const cells = patch.picks && !variable.dimensions.includes(patch.dimensions[1]) ? cellsOf(file) : undefined;
  const nodes = file.variables.find(
    (other) => quantityIn(other) === 'lat' && variable.dimensions.includes(other.dimensions[0]),
  );
  if (!cells || !nodes || !patch.picks) return patch;
  return pickedPatch(
    nodes.dimensions[0],
    patch.picks.map((cell) => Math.min(nodes.shape[0] - 1, Math.max(0, cells.nodesOf(cell).at(0) ?? 0))),
  );
}
