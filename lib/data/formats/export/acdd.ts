// The Attribute Convention for Data Discovery, 1.3.
import { isoTime } from '#lib/api/views';
import { fingerprint } from '#lib/core/bytes/fingerprint';
import { CF_AXES, type CfAttributes } from './cf.js';
import type { Extents, Range } from './extents.js';
import { marked, type Provenance, SIMULATED } from './provenance.js';

export interface Contents {
  /** A few words, such as "observations". */
  what: string;
  keywords: readonly string[];
  source: string;
  processing_level: string;
  comment: string;
}

/** The campaign's own attributes replace our descriptions, but not what is measured from the data. */
export function acddAttributes(provenance: Provenance, contents: Contents, extents: Extents): CfAttributes {
  const { campaign, description, attributes, created, query, isSimulated } = provenance;
  const { what, keywords, ...method } = contents;
  const described = {
    title: `${campaign}: ${what}`,
    summary: description ?? `${what} from the campaign ${campaign}`,
    project: campaign,
    keywords: ['ocean', ...keywords].join(', '),
    // The same request gives the same id.
    id: `${campaign}-${what}-${fingerprint(query).slice(-8)}`.replace(/\s/g, '-'),
    naming_authority: authorityOf(attributes),
    ...method,
    ...attributes,
  };
  const [lat, lon, vertical, time] = (['lat', 'lon', 'depth', 'time'] as const).map((axis) =>
    extents.of(axis),
  );
  return {
    ...described,
    title: marked(described.title, provenance),
    ...(isSimulated && {
      source: `simulated: ${described.source}`,
      comment: `${SIMULATED} ${described.comment}`,
    }),
    Conventions: 'CF-1.8, ACDD-1.3',
    standard_name_vocabulary: 'CF Standard Name Table v79',
    date_created: isoTime(created),
    history: `${isoTime(created)} Halocline: ${query}`,
    ...Object.fromEntries(
      Object.entries({ lat, lon, vertical }).flatMap(([axis, range]) => [
        [`geospatial_${axis}_min`, range?.[0]],
        [`geospatial_${axis}_max`, range?.[1]],
      ]),
    ),
    geospatial_bounds: lat && lon && boundsText(lat, lon),
    geospatial_bounds_crs: 'EPSG:4326',
    // Depth below the instantaneous water level.
    geospatial_bounds_vertical_crs: 'EPSG:5831',
    geospatial_lat_units: CF_AXES.lat.units,
    geospatial_lon_units: CF_AXES.lon.units,
    geospatial_vertical_units: 'm',
    geospatial_vertical_positive: 'down',
    time_coverage_start: time && isoTime(time[0]),
    time_coverage_end: time && isoTime(time[1]),
    time_coverage_duration: time && duration(time[1] - time[0]),
    time_coverage_resolution: time && duration(extents.timeStep ?? 0),
  };
}

/** The publisher's or the creator's host, reversed, or else the institution. */
function authorityOf(attributes: Partial<Record<string, string>>): string | undefined {
  const host = /\/\/(?:www\.)?([\w.-]+)/.exec(attributes.publisher_url ?? attributes.creator_url ?? '')?.[1];
  return host?.split('.').reverse().join('.') ?? attributes.institution;
}

/** Well-known text, with latitude first as EPSG:4326 has it. A box across 180° is cut in two. */
function boundsText([south, north]: Range, [west, east]: Range): string {
  const ring = (from: number, to: number): string =>
    `((${south} ${from}, ${north} ${from}, ${north} ${to}, ${south} ${to}, ${south} ${from}))`;
  if (west > east) return `MULTIPOLYGON (${ring(west, 180)}, ${ring(-180, east)})`;
  if (south === north && west === east) return `POINT (${south} ${west})`;
  if (south === north || west === east) return `LINESTRING (${south} ${west}, ${north} ${east})`;
  return `POLYGON ${ring(west, east)}`;
}

/** As ISO 8601 writes it. */
function duration(seconds: number): string {
  const total = Math.round(1000 * seconds);
  const part = (size: number, count: number, letter: string): string =>
    Math.floor(total / size) % count > 0 ? `${Math.floor(total / size) % count}${letter}` : '';
  return `P${part(86_400_000, Infinity, 'D')}T${part(3_600_000, 24, 'H')}${part(60_000, 60, 'M')}${(total % 60_000) / 1000}S`;
}
