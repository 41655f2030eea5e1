// What the CF conventions call things.
import { quantityNamed } from '#lib/data/quantities';

export type CfAttributes = Record<string, string | number | Int8Array | Float32Array | undefined>;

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

/** Soundings are of the depth below the surface. A campaign's water level reduces only its map. */
export function cfReading(variable: string, unit: string | undefined): CfAttributes {
  const sounding = variable === 'bathymetry' && {
    standard_name: 'sea_floor_depth_below_sea_surface',
    units: unit ?? 'm',
  };
  return {
    long_name: variable,
    ...cfQuantity(variable, unit),
    ...sounding,
    coverage_content_type: 'physicalMeasurement',
  };
}

export const READINGS = {
  source: 'in situ observations',
  processing_level: 'As reported, with QARTOD flags. Values that failed are included.',
  comment: 'Positions under water are by dead reckoning. Check the flag of each value before using it.',
};

/** For each variable a name of ASCII letters, digits and "_". None is among `taken`, or is another's with _qc. */
export function plainNames(
  variables: readonly string[],
  taken: readonly string[],
  rename = (name: string): string => name,
): Map<string, string> {
  const used = new Set(taken);
  const entries = variables.map((variable): [string, string] => {
    let name = rename(variable)
      .replace(/\W/g, '_')
      .replace(/^(?![a-z])/i, 'V')
      .replace(/_qc$/i, '$&_');
    while (used.has(name)) name += '_';
    used.add(name);
    return [variable, name];
  });
  return new Map(entries);
}
