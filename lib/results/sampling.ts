// The places at which sections and cubes ask a model.
import type { Campaign } from '#lib/campaign/campaign';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import type { Moment } from '#lib/field/place';
import { boundsOf } from '#lib/data/formats/bounds';
import type { Bounds } from '#lib/data/formats/data-file';
import { METRES_PER_DEGREE, nearLongitude } from '#lib/core/geo/earth';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import type { GeoPosition, LatLon } from '#lib/core/geo/point';
import { DEGREE, lerp, wrapAngle } from '#lib/core/numerics/scalar';
import { refuse } from '#lib/core/schema/problems';
import type { Vertex } from '../data/selections/wkt.js';

export const MAX_PLACES = 250_000;
/** Cells along the longer side of a cube whose spacing is not given, at most. */
const USUAL_SIDE = 100;

/** With no time, that of the latest reading. */
export type QueryPlace = GeoPosition & { time?: number };

export interface CubeAxes {
  times: (number | undefined)[];
  depths: number[];
  lats: number[];
  lons: number[];
}

export function checkPlaces(count: number, parameter: string, cure: string): void {
  if (count > MAX_PLACES)
    refuse([parameter], `gives ${Math.round(count)} places, and the limit is ${MAX_PLACES}. ${cure}`);
}

export function areaBounds({ frame, chart }: Campaign): Bounds {
  return boundsOf(chart.water.boundary.map((point) => frame.toLatLon(point)));
}

/** Evenly spaced, with both ends. One alone is in the middle. */
export function endToEnd(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => lerp(from, to, count > 1 ? k / (count - 1) : 0.5));
}

/**
 * The centres of cells that fill the box, about `spacing` metres apart. Given `rows` or `columns`, that axis has so many
 * from edge to edge, or with 0 the campaign's spacing. `blame` is the parameter to name.
 */
export function cubeAxes(
  campaign: Campaign,
  given: {
    bbox?: Bounds;
    spacing?: number;
    rows?: number;
    columns?: number;
    depths?: number[];
    times?: number[];
  },
  blame = 'spacing',
): CubeAxes {
  const { shape } = campaign.chart.lattice;
  const { bbox = areaBounds(campaign), depths = shape.depths, times } = given;
  const { south, north, west, east } = bbox;
  const sides = [north - south, (east - west) * Math.cos(((south + north) / 2) * DEGREE)].map(
    (side) => side * METRES_PER_DEGREE,
  );
  const longest = Math.max(...sides);
  const spacing =
    given.spacing ?? Math.max(Math.min(shape.spacing, longest / 40), longest / USUAL_SIDE, 0.01);
  const [rows, columns] = [given.rows, given.columns].map((count, k) =>
    count === 0
      ? Math.max(2, Math.round(sides[k] / shape.spacing) + 1)
      : (count ?? Math.max(1, Math.round(sides[k] / spacing))),
  );
  checkPlaces(
    rows * columns * depths.length * (times?.length ?? 1),
    blame,
    'Use a coarser grid, or fewer depths or times.',
  );
  const centres = (from: number, to: number, count: number): number[] =>
    Array.from({ length: count }, (_, k) => lerp(from, to, (k + 0.5) / count));
  const increasing = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  return {
    times: times ? increasing(times) : [undefined],
    depths: increasing(depths),
    lats: (given.rows === undefined ? centres : endToEnd)(south, north, rows),
    lons: (given.columns === undefined ? centres : endToEnd)(west, east, columns),
  };
}

export function cubePlaces({ times, depths, lats, lons }: CubeAxes): QueryPlace[] {
  return times.flatMap((time) =>
    depths.flatMap((depth) => lats.flatMap((lat) => lons.map((lon) => ({ lat, lon, depth, time })))),
  );
}

/** Evenly spaced from a line's start to its end. Depths and times, where it has them, are linear along each leg. */
export function alongLine(
  line: readonly Vertex[],
  count: number,
): (Vertex & LatLon & { distance: number })[] {
  const reached = [0];
  for (const [k, vertex] of line.slice(1).entries())
    reached.push(reached[k] + geodesicDistance(line[k], vertex));
  let leg = 0;
  return Array.from({ length: count }, (_, k) => {
    const distance = (reached[line.length - 1] * k) / (count - 1);
    while (leg < line.length - 2 && reached[leg + 1] < distance) leg++;
    const [from, to] = [line[leg], line[leg + 1]];
    const length = reached[leg + 1] - reached[leg];
    const share = length > 0 ? (distance - reached[leg]) / length : k / (count - 1);
    const between = (a: number | undefined, b: number | undefined): number | undefined =>
      a === undefined || b === undefined ? undefined : lerp(a, b, share);
    return {
      distance,
      lat: lerp(from.lat, to.lat, share),
      lon: nearLongitude(from.lon + share * wrapAngle(to.lon - from.lon)),
      depth: between(from.depth, to.depth),
      time: between(from.time, to.time),
    };
  });
}

/** In the campaign's frame. A place with no time has that of the latest reading. */
export function momentsOf(
  { frame }: Campaign,
  field: Field,
  readings: readonly Reading[],
  places: readonly QueryPlace[],
): Moment[] {
  const latest = readings.reduce(
    (most, { time }) => Math.max(most, time),
    readings.at(0)?.time ?? field.startTime,
  );
  return places.map((place) => ({ ...frame.toPosition(place), time: place.time ?? latest }));
}
