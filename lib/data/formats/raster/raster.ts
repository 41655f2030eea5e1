import { traceMask } from '#lib/core/geo/trace-mask';
import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { clamp, lerp, wrapAngle } from '#lib/core/numerics/scalar';
import { cellDiagonal } from '../bounds.js';
import type { Bounds, Contents, Polygon, Samples, Window } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import { optionHint, type ReadContext } from '../read-options.js';
import { summarizePlaces, Tally } from '../summary.js';
import { DEGREES, type Projection } from './degrees.js';

export interface Raster {
  format: string;
  /** Of each column's and each row's centre, rising or falling. */
  xs: Float64Array;
  ys: Float64Array;
  /** Row by row, NaN where there is no data. */
  values: Float32Array | Float64Array;
  unit?: string;
  description?: string;
  projection: Projection | undefined;
}

export function checkCells(file: string, columns: number, rows: number): void {
  checkLimit(
    file,
    columns * rows,
    LIMITS.rasterCells,
    'cells',
    'Crop or resample it, as with gdal_translate.',
  );
}

export function axisOf(count: number, first: number, step: number): Float64Array {
  return new Float64Array(count).map((_, k) => first + k * step);
}

/** A raster has one variable, which serves under any name. */
export function rasterContents(raster: Raster, { name, warnings }: ReadContext): Contents {
  const { format, xs, ys, values, unit } = raster;
  const fitsDegrees = [xs, ys].every(
    (axis, k) =>
      axis.every((value) => Math.abs(value) <= (k ? 90 : 360)) && !(Math.abs(axis[1] - axis[0]) >= 1),
  );
  const projection = raster.projection ?? (fitsDegrees ? DEGREES : undefined);
  const cure = `add ${optionHint('crs', 'EPSG:CODE')}`;
  if (!raster.projection)
    warnings.add(
      `It states no coordinate system. ${projection ? 'It is read as degrees; if it is not' : 'To place it'}, ${cure}.`,
    );
  const placed = (): Projection => {
    if (!projection) throw new InputError(`${name} states no coordinate system. To place it, ${cure}.`);
    return projection;
  };
  return {
    format,
    grid: { samples: (_, window) => rasterSamples(name, raster, placed(), window) },
    polygons: (minimum) => rasterPolygons(raster, placed(), minimum),
    summary() {
      const value = new Tally().addAll(values).summary({ name: 'value', unit, source: 'value' });
      const corners = [0, -1].flatMap((i) =>
        [0, -1].flatMap((j) => projection?.toLatLon(xs.at(i) ?? 0, ys.at(j) ?? 0) ?? []),
      );
      const axes = { lat: ys, lon: xs };
      const extent =
        projection === DEGREES
          ? Object.entries(axes).map(([axis, centres]) =>
              new Tally().addAll(centres).summary({ name: axis, unit: '°', source: axis }),
            )
          : summarizePlaces(corners).map((variable) => ({ ...variable, source: 'corners' }));
      return { variables: projection ? [value, ...extent] : [value] };
    },
  };
}

function rasterSamples(
  file: string,
  { xs, ys, values, unit, description }: Raster,
  projection: Projection,
  { bounds, thinTo = Infinity }: Window,
): Samples {
  const middle = (xs[0] + xs[xs.length - 1]) / 2;
  const outline = (bounds ? outlineOf(bounds) : []).map((place) =>
    projection.toXY(
      projection === DEGREES ? { ...place, lon: middle + wrapAngle(place.lon - middle) } : place,
    ),
  );
  const spans = [xs, ys].map((axis, k) =>
    indicesOver(
      axis,
      outline.map((point) => point[k]),
    ),
  );
  const stride = Math.max(1, Math.ceil(Math.sqrt((spans[0].length * spans[1].length) / thinTo)));
  const [columns, rows] = spans.map((span) =>
    span.filter((_, k) => k % stride === 0 || k === span.length - 1),
  );
  checkLimit(
    file,
    columns.length * rows.length,
    LIMITS.heldRows,
    'cells over the area',
    'Resample it, as with gdalwarp.',
  );
  const places = rows.flatMap((j) => columns.map((i) => projection.toLatLon(xs[i], ys[j])));
  const [none, surface] = [{ depths: [], values: [] }, [0]];
  const profiles = rows.flatMap((j) =>
    columns
      .map((i) => values[j * xs.length + i])
      .map((value) => (Number.isNaN(value) ? none : { depths: surface, values: [value] })),
  );
  return {
    unit,
    places,
    times: [],
    steps: [profiles],
    hasDepth: false,
    everywhere: () => values,
    stated: { source: 'the raster', longName: description },
    cellSize: cellDiagonal(places, columns.length),
  };
}

/** A projection bends the sides of a box, so they are followed in steps. */
function outlineOf({ south, north, west, east }: Bounds): LatLon[] {
  const shares = [0, 0.25, 0.5, 0.75, 1];
  return shares.flatMap((a) => shares.map((b) => ({ lat: lerp(south, north, a), lon: lerp(west, east, b) })));
}

/** The indices that span the coordinates, and two more on each side. All of them if there are no coordinates. */
function indicesOver(axis: Float64Array, coordinates: readonly number[]): number[] {
  const nearest = coordinates.map((at) =>
    axis.reduce((best, value, k) => (Math.abs(value - at) < Math.abs(axis[best] - at) ? k : best), 0),
  );
  const [first, last] =
    nearest.length > 0 ? [Math.min(...nearest) - 2, Math.max(...nearest) + 2] : [0, Infinity];
  return [...axis.keys()].filter((k) => k >= first && k <= last);
}

function rasterPolygons(
  { xs, ys, values }: Raster,
  projection: Projection,
  minimum: number | undefined,
): Polygon[] {
  const isMask =
    values.includes(1) && values.every((value) => value === 0 || value === 1 || Number.isNaN(value));
  const least = minimum ?? (isMask ? 1 : -Infinity);
  const along = (axis: Float64Array, index: number): number => {
    const k = clamp(Math.floor(index), 0, axis.length - 2);
    return lerp(axis[k], axis[k + 1], index - k);
  };
  return traceMask(xs.length, ys.length, (i, j) => values[j * xs.length + i] >= least).map((rings) => {
    const [outer, ...holes] = rings.map((ring) =>
      ring.map(([i, j]) => projection.toLatLon(along(xs, i), along(ys, j))),
    );
    return { outer, holes };
  });
}
