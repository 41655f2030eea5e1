import { isoTime } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import type { Field } from '#lib/field/field';
import type { Polygon } from '#lib/data/formats/data-file';
import { nearLongitude } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { lerp } from '#lib/core/numerics/scalar';
import {
  checkPlaces,
  cubeAxes,
  type CubeAxes,
  cubePlaces,
  endToEnd,
  type QueryPlace,
} from '#lib/results/sampling';
import { refuse } from '#lib/core/schema/problems';
import { collection, type Coverage, coverage, parameterOf, type Parameters, standalone } from './covjson.js';
import { type Choice, type EdrQuery, verticalOf } from './query.js';

/** The times that stand for an interval. */
const TIMES_IN_INTERVAL = 5;

type Ranges = Record<string, (number | null)[]>;

/** The places that a query asks for, and how values at them make a coverage. */
export interface FieldQuestion {
  places: QueryPlace[];
  isInside(place: LatLon): boolean;
  toCoverage(times: readonly number[], ranges: Ranges, parameters: Parameters): object;
}

export function fieldParameters({ name, unit }: Field): Parameters {
  return { [name]: parameterOf(name, unit), [`${name}_sd`]: parameterOf(name, unit, 'Standard deviation') };
}

/** `record` is the first and last time of the readings, which closes an open interval. */
export function fieldQuestion(campaign: Campaign, query: EdrQuery, record: readonly number[]): FieldQuestion {
  const layers = campaign.chart.lattice.shape.depths;
  const [depths, times] = [depthsOf(query, layers), timesOf(query.datetime, record)];
  if (query.type === 'trajectory') {
    const [first] = query.coords;
    for (const [parameter, values, own] of [
      ['z', depths, first.depth],
      ['datetime', times, first.time],
    ] as const) {
      if (values && own !== undefined) refuse([parameter], 'is in coords already. Give it once.');
      if (values && values.length > 1)
        refuse([parameter], 'a trajectory takes one value. Use Z and M in coords for more.');
    }
    const places = query.coords.map(({ lat, lon, depth, time }) => ({
      lat,
      lon,
      depth: depth ?? depths?.[0] ?? layers[0],
      time: time ?? times?.[0],
    }));
    return {
      places,
      isInside: () => true,
      toCoverage: (at, ranges, parameters) => standalone(trajectory(places, at, ranges), parameters),
    };
  }
  if (query.type === 'position') {
    const parts = query.coords.map(({ lat, lon, depth, time }) => ({
      times: time === undefined ? (times ?? [undefined]) : [time],
      depths: depth === undefined ? (depths ?? [...layers]) : [depth],
      lats: [lat],
      lons: [lon],
    }));
    checkPlaces(
      parts.length * parts[0].times.length * parts[0].depths.length,
      'coords',
      'Ask for fewer points, depths or times.',
    );
    return grids(parts, () => true);
  }
  const corners = query.type === 'area' ? query.coords.flatMap(({ outer }) => outer) : [];
  const [lats, lons] = [corners.map(({ lat }) => lat), corners.map(({ lon }) => lon)];
  const bbox =
    query.type === 'cube'
      ? query.bbox
      : {
          south: Math.min(...lats),
          north: Math.max(...lats),
          west: Math.min(...lons),
          east: Math.max(...lons),
        };
  const [columns, rows] = [query['resolution-x'], query['resolution-y']];
  const blame = columns === undefined ? (rows === undefined ? 'resolution' : 'resolution-y') : 'resolution-x';
  const axes = cubeAxes(campaign, { bbox, spacing: query.resolution, rows, columns, depths, times }, blame);
  return grids(
    [axes],
    (place) => query.type === 'cube' || query.coords.some((polygon) => holds(polygon, place)),
  );
}

export function fieldFeatures({ places }: FieldQuestion, times: readonly number[], ranges: Ranges): object {
  const features = places.flatMap(({ lat, lon, depth }, k) => {
    const values = Object.entries(ranges).map(([name, range]) => [name, range[k]] as const);
    if (values.some(([, value]) => value === null)) return [];
    const properties = { time: isoTime(times[k]), depth, ...Object.fromEntries(values) };
    return {
      type: 'Feature',
      id: k,
      geometry: { type: 'Point', coordinates: [nearLongitude(lon), lat] },
      properties,
    };
  });
  return { type: 'FeatureCollection', features, numberReturned: features.length };
}

function depthsOf(query: EdrQuery, layers: readonly number[]): number[] | undefined {
  const choice = verticalOf(query);
  const count = 'resolution-z' in query ? query['resolution-z'] : undefined;
  if (count) {
    if (choice && 'values' in choice) refuse(['resolution-z'], 'divides an interval. Give z as first/last.');
    return increasing(endToEnd(choice?.from ?? layers[0], choice?.to ?? layers[layers.length - 1], count));
  }
  if (!choice || 'values' in choice) return choice && increasing(choice.values);
  const inside = layers.filter(
    (depth) => depth >= (choice.from ?? -Infinity) && depth <= (choice.to ?? Infinity),
  );
  return inside.length > 0
    ? inside
    : refuse(
        ['z'],
        `holds none of the layers, which are at ${layers.join(', ')} m. List the depths instead.`,
      );
}

function timesOf(choice: Choice | undefined, record: readonly number[]): number[] | undefined {
  if (!choice || 'values' in choice) return choice && increasing(choice.values);
  const [first, last] = [
    choice.from ?? Math.min(record[0], choice.to ?? Infinity),
    choice.to ?? Math.max(record[1], choice.from ?? -Infinity),
  ];
  return increasing(
    Array.from(
      { length: TIMES_IN_INTERVAL },
      (_, k) => Math.round(1000 * lerp(first, last, k / (TIMES_IN_INTERVAL - 1))) / 1000,
    ),
  );
}

function increasing(values: readonly number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** Each part has as many places as the next. */
function grids(parts: readonly CubeAxes[], isInside: FieldQuestion['isInside']): FieldQuestion {
  const places = parts.flatMap(cubePlaces);
  const size = places.length / parts.length;
  const toCoverage: FieldQuestion['toCoverage'] = (at, ranges, parameters) => {
    const coverages = parts.map(({ times, depths, lats, lons }, k) => {
      const t = { values: times.map((time) => isoTime(time ?? at[k * size])) };
      const own = Object.entries(ranges).map(
        ([name, values]) => [name, values.slice(k * size, (k + 1) * size)] as const,
      );
      return coverage(
        'Grid',
        { t, z: { values: depths }, y: { values: lats }, x: { values: lons } },
        ['t', 'z', 'y', 'x'],
        Object.fromEntries(own),
      );
    });
    return coverages.length === 1 ? standalone(coverages[0], parameters) : collection(coverages, parameters);
  };
  return { places, isInside, toCoverage };
}

function trajectory(places: readonly QueryPlace[], times: readonly number[], ranges: Ranges): Coverage {
  const values = places.map(({ lat, lon, depth }, k) => [isoTime(times[k]), lon, lat, depth]);
  return coverage(
    'Trajectory',
    { composite: { dataType: 'tuple', coordinates: ['t', 'x', 'y', 'z'], values } },
    ['composite'],
    ranges,
  );
}

/** By the even-odd rule, in degrees. */
function holds({ outer, holes }: Polygon, { lat, lon }: LatLon): boolean {
  let isInside = false;
  for (const ring of [outer, ...holes]) {
    ring.forEach((a, k) => {
      const b = ring[(k + 1) % ring.length];
      if (a.lat > lat !== b.lat > lat && lon < lerp(a.lon, b.lon, (lat - a.lat) / (b.lat - a.lat)))
        isInside = !isInside;
    });
  }
  return isInside;
}
