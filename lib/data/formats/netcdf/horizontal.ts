import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { wrapAngle } from '#lib/core/numerics/scalar';
import { degreesOutside } from '../bounds.js';
import type { Bounds } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import { identify } from '../meaning/identify.js';
import { DEGREES, type Projection } from '../raster/degrees.js';
import { optionHint } from '../read-options.js';
import { named, type Range, textOf, type Variable } from './dataset.js';
import { meshPatch } from './mesh.js';
import { quantityIn, statedOf } from './naming.js';
import type { OpenDataset, Patch } from './open-dataset.js';
import { unpack } from './unpack.js';

/** Cells kept around the area, so that its edge is interpolated too. */
const RIM = 2;

export function patchOf(file: OpenDataset, variable: Variable, bounds: Bounds | undefined): Patch {
  const { dimensions, placeAt, isRegular } = locate(file, variable);
  if (dimensions[0] === dimensions[1]) {
    const count = variable.shape[variable.dimensions.indexOf(dimensions[0])];
    checkLimit(file.name, count, 5 * LIMITS.heldRows, 'nodes', 'Cut it to the area.');
    return meshPatch(
      file,
      dimensions[0],
      Array.from({ length: count }, (_, k) => placeAt(k, k)),
      bounds,
    );
  }
  const [height, width] = dimensions.map((name) => variable.shape[variable.dimensions.indexOf(name)]);
  let rows: Range = [0, height];
  let columns: Range[] = [[0, width]];
  if (bounds) {
    // Each row's and each column's least distance from the area. A regular grid needs no search of its cells.
    const [byRow, byColumn] = [height, width].map((count) => new Float64Array(count).fill(Infinity));
    if (isRegular) {
      // Down the middle: on an edge, rounding would put every row a little outside, and one of them least.
      const middle = (bounds.west + bounds.east) / 2;
      byRow.set(byRow.map((_, j) => degreesOutside(bounds, placeAt(j, 0).lat, middle)));
      byColumn.set(byColumn.map((_, i) => degreesOutside(bounds, bounds.south, placeAt(0, i).lon)));
    } else {
      for (let j = 0; j < height; j++) {
        for (let i = 0; i < width; i++) {
          const { lat, lon } = placeAt(j, i);
          const gap = degreesOutside(bounds, lat, lon);
          if (gap < byRow[j]) byRow[j] = gap;
          if (gap < byColumn[i]) byColumn[i] = gap;
        }
      }
    }
    const step = width > 1 ? Math.abs(wrapAngle(placeAt(0, 1).lon - placeAt(0, 0).lon)) : 0;
    [rows] = nearestRuns(byRow, false);
    columns = nearestRuns(byColumn, isRegular && step * (width + 0.5) > 360);
  }
  if (columns.length === 0)
    throw new InputError(`${file.name}: the longitudes of ${variable.name} have gaps. Export it again.`);
  const indices = columns.flatMap(([start, count]) => Array.from({ length: count }, (_, k) => start + k));
  checkLimit(
    file.name,
    rows[1] * indices.length,
    LIMITS.heldRows,
    'grid cells over the area',
    'Use a coarser grid.',
  );
  const places = Array.from({ length: rows[1] }, (_, j) =>
    indices.map((i) => placeAt(rows[0] + j, i)),
  ).flat();
  return { dimensions, rows, columns, places };
}

function nearestRuns(gaps: Float64Array, wraps: boolean): Range[] {
  const { length } = gaps;
  const least = gaps.reduce((a, b) => Math.min(a, b));
  const [first, last] = [gaps.indexOf(least) - RIM, gaps.lastIndexOf(least) + RIM];
  if (!wraps || (first >= 0 && last < length)) {
    const start = Math.max(0, first);
    return [[start, Math.min(length - 1, last) - start + 1]];
  }
  const isNear = [...gaps].map((_, k) => {
    for (let shift = -RIM; shift <= RIM; shift++)
      if (gaps[(k + shift + length) % length] === least) return true;
    return false;
  });
  const [head, tail] = [isNear.indexOf(false), isNear.lastIndexOf(false) + 1];
  const runs: Range[] =
    head < 0
      ? [[0, length]]
      : [
          [tail, length - tail],
          [0, head],
        ];
  return runs.filter(([, count]) => count > 0);
}

interface Geometry {
  dimensions: [string, string];
  placeAt: (row: number, column: number) => LatLon;
  isRegular: boolean;
}

/** Latitudes and longitudes come before a stated projection, which in real files is often kilometres off. */
function locate(file: OpenDataset, variable: Variable): Geometry {
  const listed = textOf(variable, 'coordinates').split(/\s+/);
  const [lat, lon] = ['lat', 'lon'].map((axis) =>
    file.variables
      .filter((other) => quantityIn(other) === axis && other.shape.length > 0)
      .filter(({ dimensions }) => dimensions.every((name) => variable.dimensions.includes(name)))
      .sort((a, b) => Number(listed.includes(b.name)) - Number(listed.includes(a.name)))
      .at(0),
  );
  if (lat && lon && lat.shape.length <= 2) {
    checkLimit(
      file.name,
      lat.shape[0] * (lat.shape.at(1) ?? 1),
      LIMITS.rasterCells,
      'grid cells',
      'Cut it with ncks.',
    );
    const [lats, lons] = [unpack(lat), unpack(lon).map((value) => wrapAngle(value))];
    if (lat.shape.length === 2) {
      const [, width] = lat.shape;
      const placeAt = (j: number, i: number): LatLon => ({
        lat: lats[j * width + i],
        lon: lons[j * width + i],
      });
      return { dimensions: [lat.dimensions[0], lat.dimensions[1]], placeAt, isRegular: false };
    }
    const placeAt = (j: number, i: number): LatLon => ({ lat: lats[j], lon: lons[i] });
    return { dimensions: [lat.dimensions[0], lon.dimensions[0]], placeAt, isRegular: true };
  }
  const [y, x] = ['northing', 'easting'].map(
    (axis, k) =>
      file.variables.find(
        (other) =>
          other.shape.length === 1 &&
          variable.dimensions.includes(other.dimensions[0]) &&
          identify(statedOf(other))?.quantity === axis,
      ) ?? named(file, variable.dimensions.at(k - 2)),
  );
  const projection = file.projection ?? (x && y && inDegrees(file, x, y));
  if (!x || !y || !projection) {
    throw new InputError(
      `${file.name}: ${variable.name} has no latitudes and longitudes. If its last two dimensions are projected y and x, add ${optionHint('crs', 'EPSG:CODE')}.`,
    );
  }
  const [ys, xs] = [y, x].map((axis) =>
    unpack(axis).map((value) => value * (/^k/i.test(textOf(axis, 'units')) ? 1000 : 1)),
  );
  return {
    dimensions: [y.dimensions[0], x.dimensions[0]],
    placeAt: (j, i) => projection.toLatLon(xs[i], ys[j]),
    isRegular: projection === DEGREES,
  };
}

/** GMT calls its axes x and y, even in degrees. */
function inDegrees({ warnings }: OpenDataset, x: Variable, y: Variable): Projection | undefined {
  const fits = [x, y].every((axis, k) => {
    if (
      !/^(|deg.*)$/i.test(textOf(axis, 'units')) ||
      axis.shape.length !== 1 ||
      axis.shape[0] > LIMITS.heldRows
    )
      return false;
    const values = unpack(axis);
    return Math.abs(values[1] - values[0]) < 1 && values.every((value) => Math.abs(value) <= (k ? 90 : 360));
  });
  if (fits)
    warnings.add(
      `${x.name} and ${y.name} are read as degrees. If they are not, add ${optionHint('crs', 'EPSG:CODE')}.`,
    );
  return fits ? DEGREES : undefined;
}
