// What the CF and ACDD conventions call things.
import { isoTime } from '#lib/api/views';
import { quantityNamed } from '#lib/data/quantities';

export type CfAttributes = Record<string, string | number | Int8Array | undefined>;

/** Readings of a known quantity are kept in one unit. Of any other, the campaign may give the unit. */
export function cfQuantity(
  variable: string,
  unit: string | undefined,
): { standard_name?: string; units?: string } {
  const [standard_name, units = unit] = quantityNamed(variable)?.cf ?? [];
  return { standard_name, units };
}

const coordinate = { coverage_content_type: 'coordinate' };
export const CF_AXES = {
  time: {
    ...{ standard_name: 'time', long_name: 'time', axis: 'T', ...coordinate },
    ...{ units: 'seconds since 1970-01-01T00:00:00Z', calendar: 'standard' },
  },
  lat: { standard_name: 'latitude', long_name: 'latitude', units: 'degrees_north', axis: 'Y', ...coordinate },
  lon: {
    standard_name: 'longitude',
    long_name: 'longitude',
    units: 'degrees_east',
    axis: 'X',
    ...coordinate,
  },
  depth: {
    standard_name: 'depth',
    long_name: 'depth',
    units: 'm',
    positive: 'down',
    axis: 'Z',
    ...coordinate,
  },
} satisfies Record<string, CfAttributes>;

export type Axis = keyof typeof CF_AXES;
export const AXES = Object.keys(CF_AXES) as Axis[];

export const WGS84_MAPPING: CfAttributes = {
  grid_mapping_name: 'latitude_longitude',
  long_name: 'WGS 84',
  semi_major_axis: 6_378_137,
  inverse_flattening: 298.257223563,
  longitude_of_prime_meridian: 0,
  crs_wkt:
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]',
};

export const QARTOD_FLAGS: CfAttributes = {
  standard_name: 'aggregate_quality_flag',
  coverage_content_type: 'qualityInformation',
  _FillValue: Int8Array.of(-1),
  flag_values: Int8Array.of(1, 2, 3, 4, 9),
  flag_meanings: 'pass not_evaluated suspect fail missing',
};

/** Whose data a file holds, and when it was made. */
export interface Provenance {
  campaign: string;
  description: string | undefined;
  /** The campaign's own, such as creator_name and license. */
  attributes: Record<string, string>;
  created: number;
  /** The request that made it. */
  query: string;
}

export type Extents = Record<Axis, [least: number, most: number]>;

export function acddAttributes(
  { campaign, description, attributes, created, query }: Provenance,
  what: string,
  keywords: readonly string[],
  extents: Extents | undefined,
): CfAttributes {
  const ranges = { lat: extents?.lat, lon: extents?.lon, vertical: extents?.depth };
  return {
    title: `${campaign}: ${what}`,
    summary: description ?? `${what} from the campaign ${campaign}`,
    project: campaign,
    keywords: ['ocean', ...keywords].join(', '),
    ...attributes,
    Conventions: 'CF-1.8, ACDD-1.3',
    standard_name_vocabulary: 'CF Standard Name Table v79',
    date_created: isoTime(created),
    history: `${isoTime(created)} Halocline: ${query}`,
    ...Object.fromEntries(
      Object.entries(ranges).flatMap(([axis, range]) => [
        [`geospatial_${axis}_min`, range?.[0]],
        [`geospatial_${axis}_max`, range?.[1]],
      ]),
    ),
    geospatial_lat_units: CF_AXES.lat.units,
    geospatial_lon_units: CF_AXES.lon.units,
    geospatial_vertical_units: 'm',
    geospatial_vertical_positive: 'down',
    time_coverage_start: extents && isoTime(extents.time[0]),
    time_coverage_end: extents && isoTime(extents.time[1]),
  };
}
