import * as Plot from '@observablehq/plot';
import type { CubeView, ResidualsView } from '#lib/api/analysis-views';
import type { CampaignView } from '#lib/api/views';
import { boundsOf } from '#lib/data/formats/bounds';
import type { Bounds } from '#lib/data/formats/data-file';
import { METRES_PER_DEGREE } from '#lib/core/geo/earth';
import { type LatLon, signedArea } from '#lib/core/geo/point';
import { DEGREE, rounded, wrapAngle } from '#lib/core/numerics/scalar';
import { withUnit } from '#lib/core/units';
import { type Figure, platformColours, rangeOf, SIZE } from './figure.js';

const SMALLEST_SIDE = 200 / METRES_PER_DEGREE;
const MARGIN_RIGHT = 20;
const ASPECT =
  (SIZE.width - SIZE.marginLeft - MARGIN_RIGHT) / (SIZE.height - SIZE.marginTop - SIZE.marginBottom);
const CONTOURS = 16;
const TRACK = { stroke: 'white', strokeOpacity: 0.6, strokeWidth: 0.7 };

export type Outline = Pick<CampaignView['area'], 'boundary' | 'keepOut'>;

export interface DrawnTrack {
  name: string;
  points: readonly LatLon[];
  /** As reported, if `points` are corrected. */
  original?: readonly LatLon[];
}

/** A box around the places that has a map's shape, so that a metre is as long to the east as to the north. */
export function mapBounds(places: readonly LatLon[]): Bounds {
  const { south, north, west, east } = boundsOf(places);
  const [lat, lon] = [(south + north) / 2, (west + east) / 2];
  const narrowing = Math.cos(lat * DEGREE);
  const half = 0.56 * Math.max(north - south, ((east - west) * narrowing) / ASPECT, SMALLEST_SIDE);
  const across = Math.min(179, (half * ASPECT) / narrowing);
  return {
    south: Math.max(-90, lat - half),
    north: Math.min(90, lat + half),
    west: lon - across,
    east: lon + across,
  };
}

export function trackMap(area: Outline, tracks: readonly DrawnTrack[], bounds: Bounds): Figure {
  const marks = tracks.flatMap(({ name, points, original = [] }) => {
    const colour = { stroke: () => name };
    return [
      line(bounds, original, { ...colour, strokeWidth: 1, strokeDasharray: '2 3' }),
      line(bounds, points, { ...colour, strokeWidth: 1.5 }),
      Plot.dot(points.slice(0, 1), { ...placed(bounds), fill: () => name, r: 4, clip: true }),
      Plot.text(points.slice(0, 1), { ...placed(bounds), text: () => name, dy: -10 }),
    ];
  });
  const hasOriginal = tracks.some(({ original }) => original);
  return {
    title: `Tracks, with a dot at each start${hasOriginal ? '. Dotted: before correction' : ''}`,
    plot: { ...mapOf(bounds, area, marks), color: platformColours(tracks.map(({ name }) => name)) },
  };
}

/** The first time and depth of a cube whose cells fill `bounds`. */
export function fieldMap(
  cube: CubeView,
  part: 'mean' | 'sd',
  bounds: Bounds,
  area: Outline,
  tracks: readonly DrawnTrack[] = [],
): Figure {
  const grid = gridOf(cube, bounds);
  const values = cube[part].slice(0, grid.width * grid.height);
  const lines = tracks.map(({ points }) => line(bounds, points, TRACK));
  return {
    title: `${part === 'sd' ? 'Uncertainty' : 'Model'} of ${cube.field} at ${cube.depths[0]} m, ${shortTime(cube.times[0])}`,
    plot: mapOf(bounds, area, [shading(values, grid), ...lines]),
    ramp: estimateRamp(cube, part, values),
  };
}

/** A field over its area, with its front. */
export function answerMap(
  cube: CubeView,
  bounds: Bounds,
  area: Outline,
  tracks: readonly DrawnTrack[],
  threshold: number | undefined,
): Figure {
  // A gridded model's cells would show as steps.
  const grid = { ...gridOf(cube, bounds), blur: 1 };
  const front = (stroke: string, strokeWidth: number): Plot.Markish =>
    threshold === undefined
      ? null
      : Plot.contour(cube.mean, { ...grid, thresholds: [threshold], stroke, strokeWidth, clip: true });
  const marks = [shading(cube.mean, grid), ...tracks.map(({ points }) => line(bounds, points, TRACK))];
  const remark = threshold === undefined ? '' : `. The line is the front at ${rounded(threshold)}`;
  return {
    title: `${cube.field} at ${cube.depths[0]} m${remark}`,
    plot: mapOf(bounds, area, [...marks, front('#0b1722', 4), front('white', 2), beyond(bounds, area)]),
    ramp: estimateRamp(cube, 'mean', cube.mean),
  };
}

export function changeMap(
  cube: CubeView,
  forecast: readonly number[],
  bounds: Bounds,
  area: Outline,
): Figure {
  const changes = cube.mean.map((value, k) => value - forecast[k]);
  const [, most] = rangeOf(changes.map(Math.abs));
  return {
    title: `${cube.field} less the forecast, at ${cube.depths[0]} m`,
    plot: mapOf(bounds, area, [shading(changes, { ...gridOf(cube, bounds), blur: 1 }), beyond(bounds, area)]),
    ramp: { scheme: 'BuRd', domain: [-most, most], label: withUnit('Difference', cube.unit) },
  };
}

export function residualMap({ field, unit, byPlace, cell }: ResidualsView, area: Outline): Figure {
  const bounds = mapBounds(byPlace.length > 0 ? byPlace : area.boundary);
  const { x, y } = placed(bounds);
  const high = cell / 2 / METRES_PER_DEGREE;
  const wide = high / Math.cos(bounds.north * DEGREE);
  const cells = Plot.rect(byPlace, {
    x1: (place: LatLon) => x(place) - wide,
    x2: (place: LatLon) => x(place) + wide,
    y1: (place: LatLon) => y(place) - high,
    y2: (place: LatLon) => y(place) + high,
    fill: 'bias',
    stroke: 'currentColor',
    strokeOpacity: 0.12,
  });
  const [, most] = rangeOf(
    byPlace.map(({ bias }) => Math.abs(bias)),
    0.02,
  );
  return {
    title: `Measured minus modelled ${field}, in cells of ${cell} m`,
    plot: mapOf(bounds, area, [cells]),
    ramp: { scheme: 'BuRd', domain: [-most, most], label: withUnit('Difference', unit) },
  };
}

export function estimateRamp(
  { field, unit }: Pick<CubeView, 'field' | 'unit'>,
  part: 'mean' | 'sd',
  values: number[],
): Figure['ramp'] {
  const label = withUnit(part === 'sd' ? 'Standard deviation' : field, unit);
  return { field, part, domain: rangeOf(values), label };
}

/** Filled contours of a regular grid, whose rows run from y1 to y2. */
export function shading(values: number[], grid: Plot.ContourOptions): Plot.Markish {
  const [low, high] = rangeOf(values);
  const thresholds = Array.from({ length: CONTOURS }, (_, k) => low + ((high - low) * k) / CONTOURS);
  return Plot.contour(values, { ...grid, fill: Plot.identity, thresholds, clip: true });
}

function gridOf(
  { lons, lats }: CubeView,
  { west, east, south, north }: Bounds,
): Record<'width' | 'height' | 'x1' | 'x2' | 'y1' | 'y2', number> {
  return { width: lons.length, height: lats.length, x1: west, x2: east, y1: south, y2: north };
}

/** Covers what lies outside the area: a ring round the frame, and the boundary the other way round. */
function beyond(bounds: Bounds, { boundary }: Outline): Plot.Markish {
  const { x, y } = placed(bounds);
  const [west, east, south, north] = [bounds.west - 1, bounds.east + 1, bounds.south - 1, bounds.north + 1];
  const frame = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  const inner = [...boundary, boundary[0]].map((place) => [x(place), y(place)]);
  const isAnticlockwise = signedArea(inner.map(([lon, lat]) => ({ east: lon, north: lat }))) > 0;
  return Plot.line([...frame, ...(isAnticlockwise ? inner.toReversed() : inner)], {
    fill: 'white',
    stroke: 'none',
    clip: true,
  });
}

function shortTime(iso: string): string {
  return `${iso.slice(0, 16).replace('T', ' ')} UTC`;
}

function placed({ west, east }: Bounds): Record<'x' | 'y', (place: LatLon) => number> {
  const middle = (west + east) / 2;
  return { x: ({ lon }) => middle + wrapAngle(lon - middle), y: ({ lat }) => lat };
}

function line(bounds: Bounds, points: readonly LatLon[], style: Plot.LineOptions): Plot.Markish {
  return Plot.line(points, { ...placed(bounds), clip: true, ...style });
}

function mapOf(bounds: Bounds, { boundary, keepOut }: Outline, marks: Plot.Markish[]): Plot.PlotOptions {
  const ring = { curve: 'linear-closed', stroke: 'currentColor', strokeWidth: 1 } as const;
  const degrees = (value: number): string => `${Number(wrapAngle(value).toFixed(5))}°`;
  const axis = { ticks: 4, tickFormat: degrees, labelArrow: 'none' } as const;
  return {
    marginRight: MARGIN_RIGHT,
    x: { ...axis, domain: [bounds.west, bounds.east], label: 'Longitude' },
    y: { ...axis, domain: [bounds.south, bounds.north], label: 'Latitude' },
    marks: [
      ...marks,
      line(bounds, boundary, { ...ring, strokeDasharray: '6 3' }),
      ...keepOut.map((island) => line(bounds, island, { ...ring, fill: '#999' })),
      Plot.frame({ strokeOpacity: 0.3 }),
    ],
  };
}
