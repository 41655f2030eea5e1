import { boundsOf } from '#lib/data/formats/bounds';
import type { Bounds, Polygon } from '#lib/data/formats/data-file';
import { METRES_PER_DEGREE, nearLongitude } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { DEGREE } from '#lib/core/numerics/scalar';
import { FLAG } from '#lib/data/quality/usable-values';
import type { Selection } from '#lib/data/selections/selection';
import { Prisma } from '#services/control/store/database/generated/client';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import { positioned } from '../tracks/dive-store.js';

const { sql, join } = Prisma;
type Sql = Prisma.Sql;

/** As in the index observations_by_place. A box over more bands than the most is not worth looking up in it. */
const BANDS_PER_DEGREE = 1000;
const MOST_BANDS = 200;

/** FROM and WHERE for the readings that have a selected value. Their positions are o.north and o.east. */
export function selectedReadings(campaign: string, selection: Selection, joined = Prisma.empty): Sql {
  const { platform, variable, from, to, minDepth, maxDepth, bbox, polygon, near, flag, positions } =
    selection;
  const within = (bounds: Bounds): Sql => inBox(bounds, positions !== 'corrected');
  const tests = [
    ofCampaign(campaign),
    platform && (platform.length === 1 ? sql`platform = ${platform[0]}` : sql`platform = ANY(${platform})`),
    from === undefined ? undefined : sql`time >= to_timestamp(${from}::float8)`,
    to === undefined ? undefined : sql`time <= to_timestamp(${to}::float8)`,
    minDepth === undefined ? undefined : sql`depth >= ${minDepth}::float8`,
    maxDepth === undefined ? undefined : sql`depth <= ${maxDepth}::float8`,
    selection.depths &&
      anyOf(selection.depths.map(([top, bottom]) => sql`depth BETWEEN ${top}::float8 AND ${bottom}::float8`)),
    selection.times &&
      anyOf(
        selection.times.map(
          ([first, last]) =>
            sql`time BETWEEN to_timestamp(${first}::float8) AND to_timestamp(${last}::float8)`,
        ),
      ),
    bbox && within(bbox),
    polygon && anyOf(polygon.map((part) => sql`${within(ringBounds(part.outer))} AND ${inPolygon(part)}`)),
    near &&
      anyOf(
        near.paths.map(
          (path) => sql`${within(padded(path, near.metres))} AND ${nearPath(path, near.metres)}`,
        ),
      ),
    variable && sql`jsonb_exists_any("values", ${variable}::text[])`,
    flag && !flag.includes(FLAG.pass) ? sql`findings IS DISTINCT FROM '[]'` : undefined,
    flag &&
      sql`EXISTS (SELECT FROM jsonb_object_keys("values") AS variable WHERE ${isSelectedValue(selection)})`,
  ].filter((test) => test !== undefined);
  return sql`FROM ${positioned('observations', positions)} ${joined} WHERE ${join(tests, ' AND ')}`;
}

/** Whether a reading's value named `variable` is selected. Its flag is that of `flagsOf`. */
export function isSelectedValue({ variable, flag }: Selection): Sql {
  const worst = sql`CASE WHEN findings IS NULL THEN 2 WHEN findings = '[]' THEN 1 ELSE (
    SELECT coalesce(max((finding ->> 'flag')::integer), 1) FROM jsonb_array_elements(findings) AS finding
    WHERE finding ->> 'quantity' = variable) END`;
  const isNamed = variable ? sql`variable = ANY(${variable})` : sql`true`;
  return flag ? sql`${isNamed} AND ${worst} = ANY(${flag}::integer[])` : isNamed;
}

/** A reading's longitude, within half a turn of `reference`. */
export function eastNear(reference: number): Sql {
  return sql`(east - 360 * round((east - ${reference}::float8) / 360))`;
}

function anyOf(tests: Sql[]): Sql {
  return sql`((${join(tests, ') OR (')}))`;
}

/** Longitudes are stored as they came, from −180 to 360. */
function inBox({ south, north, west, east }: Bounds, isIndexed: boolean): Sql {
  const spans = [-360, 0, 360]
    .filter((turn) => west + turn <= 360 && east + turn >= -181)
    .map((turn) => sql`east BETWEEN ${west + turn}::float8 AND ${east + turn}::float8`);
  const test = sql`north BETWEEN ${south}::float8 AND ${north}::float8 AND ${anyOf(spans)}`;
  const [first, last] = [south, north].map((lat) => Math.floor(lat * BANDS_PER_DEGREE));
  if (!isIndexed || last - first >= MOST_BANDS) return test;
  const bands = Array.from({ length: last - first + 1 }, (_, k) => first + k);
  return sql`floor(lat * 1000)::integer = ANY(${bands}::integer[]) AND ${test}`;
}

function ringBounds(ring: readonly LatLon[]): Bounds {
  const lons = ring.map(({ lon }) => lon);
  return { ...boundsOf(ring), west: Math.min(...lons), east: Math.max(...lons) };
}

/**
 * Places and readings as points in metres, on a plane that touches the Earth at `origin`. PostgreSQL's geometry takes
 * anything under 10⁻⁶ for zero, which in degrees is the product of two lengths of 100 m.
 */
function planeAt(origin: LatLon): { reading: Sql; points: (places: readonly LatLon[]) => string } {
  const across = METRES_PER_DEGREE * Math.max(0.01, Math.cos(origin.lat * DEGREE));
  return {
    reading: sql`point((${eastNear(origin.lon)} - ${origin.lon}::float8) * ${across}::float8,
      (north - ${origin.lat}::float8) * ${METRES_PER_DEGREE}::float8)`,
    points: (places) =>
      places
        .map(({ lat, lon }) => `(${(lon - origin.lon) * across},${(lat - origin.lat) * METRES_PER_DEGREE})`)
        .join(),
  };
}

function inPolygon({ outer, holes }: Polygon): Sql {
  const { west, east } = ringBounds(outer);
  const { reading, points } = planeAt({ lat: outer[0].lat, lon: (west + east) / 2 });
  const holds = (ring: LatLon[]): Sql => sql`${points(ring)}::polygon @> ${reading}`;
  return join([holds(outer), ...holes.map((hole) => sql`NOT ${holds(hole)}`)], ' AND ');
}

function padded(path: readonly LatLon[], metres: number): Bounds {
  const { south, north, west, east } = boundsOf(path);
  const pad = metres / METRES_PER_DEGREE;
  const across = Math.min(180, pad / Math.cos(path[0].lat * DEGREE));
  return { south: south - pad, north: north + pad, west: west - across, east: east + across };
}

function nearPath(path: readonly LatLon[], metres: number): Sql {
  const [start] = path;
  const { reading, points } = planeAt(start);
  const vertices = [start, ...path].map(({ lat, lon }) => ({ lat, lon: nearLongitude(lon, start.lon) }));
  return sql`${reading} <-> ${`[${points(vertices)}]`}::path <= ${metres}::float8`;
}
