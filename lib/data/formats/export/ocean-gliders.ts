// The OceanGliders format, OG1.0: one platform's mission in a file.
import { isoTime } from '#lib/api/views';
import { nearLongitude } from '#lib/core/geo/earth';
import { FLAG, flagsOf } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import { acddAttributes } from './acdd.js';
import { AXES, type Axis, CF_AXES, type CfAttributes, cfReading, plainNames, READINGS } from './cf.js';
import { Extents } from './extents.js';
import type { Netcdf4Writer } from './netcdf4-writer.js';
import type { Provenance } from './provenance.js';

const ROWS = 'N_MEASUREMENTS';
const NERC = 'http://vocab.nerc.ac.uk/collection';
const UNKNOWN = 'unknown';
const SENSOR = 'SENSOR_UNKNOWN_0';
/** Metres. A position no deeper than this is taken to be by GPS. */
const SURFACE = 0.3;

const COORDINATES: Record<Axis, { name: string; term: string; fill: number; valid: [number, number] }> = {
  time: { name: 'TIME', term: 'TIME', fill: -1, valid: [1e9, 4e9] },
  lat: { name: 'LATITUDE', term: 'LAT', fill: -9999.9, valid: [-90, 90] },
  lon: { name: 'LONGITUDE', term: 'LON', fill: -9999.9, valid: [-180, 180] },
  // The format's 0 would have readers mask what a sensor reads just above the surface.
  depth: { name: 'DEPTH', term: 'DEPTH', fill: -9999.9, valid: [-100, 11_000] },
};
const FIXED = ['time', 'lat', 'lon'] as const;
const PARAMETERS = new Map(
  Object.entries({
    salinity: 'PSAL',
    temperature: 'TEMP',
    chlorophyll: 'CHLA',
    conductivity: 'CNDC',
    pressure: 'PRES',
  }),
);
/** With their codes in NERC's list L06. */
const PLATFORMS = new Map([
  ['auv', ['autonomous underwater vehicle', '25']],
  ['asv', ['autonomous surface water vehicle', '3B']],
]);
const OWN_NAMES = [
  ...AXES.flatMap((axis) => [
    COORDINATES[axis].name,
    `${COORDINATES[axis].name}_GPS`,
    `DEPLOYMENT_${COORDINATES[axis].name}`,
  ]),
  ...[
    ROWS,
    SENSOR,
    'TRAJECTORY',
    'WMO_IDENTIFIER',
    'PLATFORM_MODEL',
    'PLATFORM_SERIAL_NUMBER',
    'PLATFORM_NAME',
  ],
];

const FLAGS: CfAttributes = {
  long_name: 'quality flag',
  coverage_content_type: 'qualityInformation',
  _FillValue: Int8Array.of(-1),
  flag_values: Int8Array.of(0, 1, 2, 3, 4),
  flag_meanings: 'no_qc_performed good_data probably_good_data probably_bad_data bad_data',
};

/** The pages are of one platform, in order of time. */
export async function writeOceanGliders(
  file: Netcdf4Writer,
  units: ReadonlyMap<string, string | undefined>,
  pages: AsyncIterable<readonly Observation[]>,
  provenance: Provenance,
): Promise<void> {
  const names = plainNames(
    [...units.keys()],
    OWN_NAMES,
    (name) => PARAMETERS.get(name) ?? name.toUpperCase(),
  );
  declare(file, names, units);
  const extents = new Extents();
  let [first, count]: [Observation | undefined, number] = [undefined, 0];
  for await (const page of pages) {
    first ??= page[0];
    count += page.length;
    for (const axis of AXES) {
      const { name, fill } = COORDINATES[axis];
      const values = Float64Array.from(page, (reading) => coordinateOf(reading, axis));
      extents.add(axis, values);
      file.append(name, values);
      if (axis !== 'depth')
        file.append(
          `${name}_GPS`,
          values.map((value, k) => (page[k].depth <= SURFACE ? value : fill)),
        );
    }
    const flags = page.map(flagsOf);
    for (const [variable, name] of names) {
      const own = (record: Record<string, number>, absent: number): number =>
        Object.hasOwn(record, variable) ? record[variable] : absent;
      file.append(
        name,
        Float32Array.from(page, ({ values }) => own(values, NaN)),
      );
      // The other flags mean the same as QARTOD's.
      file.append(
        `${name}_QC`,
        Int8Array.from(flags, (each) => (own(each, -1) === FLAG.notEvaluated ? 0 : own(each, -1))),
      );
    }
  }
  file.resize(ROWS, count);
  if (first) describe(file, first, provenance, [...units.keys()], extents);
}

function coordinateOf(reading: Observation, axis: Axis): number {
  if (axis === 'time') return Math.round(reading.time * 1000) / 1000;
  return axis === 'lon' ? nearLongitude(reading.lon) : reading[axis];
}

function measureOf(axis: Axis): CfAttributes {
  const { standard_name, units } = CF_AXES[axis];
  return { standard_name, units, ...(axis === 'time' && { calendar: 'gregorian' }) };
}

function declare(
  file: Netcdf4Writer,
  names: ReadonlyMap<string, string>,
  units: ReadonlyMap<string, string | undefined>,
): void {
  file.addUnlimited(ROWS);
  for (const axis of AXES) {
    const { name, term, fill, valid } = COORDINATES[axis];
    const limits = { _FillValue: fill, valid_min: valid[0], valid_max: valid[1] };
    const common = { ...measureOf(axis), ...limits, vocabulary: `${NERC}/OG1/current/${term}/` };
    file.addGrowing(name, '<d', ROWS, { ...CF_AXES[axis], ...common });
    if (axis === 'depth') continue;
    file.addGrowing(`${name}_GPS`, '<d', ROWS, {
      ...common,
      long_name: `${CF_AXES[axis].long_name} of each GPS location`,
      comment: `Of the readings no deeper than ${SURFACE} m.`,
    });
  }
  for (const [variable, name] of names) {
    const term = PARAMETERS.get(variable);
    file.addGrowing(name, '<f', ROWS, {
      ...{ _FillValue: Float32Array.of(NaN), ...cfReading(variable, units.get(variable)) },
      ...{ vocabulary: term && `${NERC}/OG1/current/${term}/`, ancillary_variables: `${name}_QC` },
      ...{ coordinates: 'TIME LONGITUDE LATITUDE DEPTH', sensor: SENSOR },
    });
    file.addGrowing(`${name}_QC`, '<b', ROWS, FLAGS);
  }
}

/** What the format demands and the campaign does not say is written as unknown. */
function describe(
  file: Netcdf4Writer,
  first: Observation,
  provenance: Provenance,
  keywords: string[],
  extents: Extents,
): void {
  const given = (...keys: string[]): string | undefined =>
    keys.map((key) => provenance.attributes[key]).find(Boolean);
  const stamp = (time: number): string => isoTime(time).slice(0, 19).replace(/[:-]/g, '');
  const serial = given('platform_serial_number') ?? first.platform.replace(/[^\w-]/g, '-');
  const trajectory = `${serial}_${stamp(first.time)}`;
  file.addString('TRAJECTORY', trajectory, [], { cf_role: 'trajectory_id', long_name: 'trajectory name' });
  for (const [name, value, long_name] of [
    ['WMO_IDENTIFIER', given('wmo_identifier') ?? UNKNOWN, 'wmo id'],
    ['PLATFORM_MODEL', given('platform_model') ?? UNKNOWN, 'model of the platform'],
    ['PLATFORM_SERIAL_NUMBER', serial, 'platform serial number'],
    ['PLATFORM_NAME', first.platform, 'name of the platform'],
  ])
    file.addString(name, value, [], { long_name });
  const about = ['sensor_type_vocabulary', 'sensor_model', 'sensor_model_vocabulary'];
  const sensor = Object.fromEntries(about.map((key) => [key, given(key) ?? UNKNOWN]));
  file.addString(SENSOR, UNKNOWN, [], { long_name: "the platform's sensors", ...sensor });
  for (const axis of FIXED) {
    const attributes = { ...measureOf(axis), long_name: `${CF_AXES[axis].long_name} of deployment` };
    file.addScalar(`DEPLOYMENT_${COORDINATES[axis].name}`, coordinateOf(first, axis), attributes);
  }

  const [platform, code] = PLATFORMS.get(provenance.kinds.get(first.platform) ?? '') ?? [UNKNOWN, '0'];
  file.describe({
    ...{
      platform,
      platform_vocabulary: `${NERC}/L06/current/${code}/`,
      internal_mission_identifier: provenance.campaign,
    },
    contributor_name: given('creator_name') ?? UNKNOWN,
    contributor_email: given('creator_email') ?? UNKNOWN,
    ...{ contributor_role: 'PI', contributor_role_vocabulary: `${NERC}/W08/current/` },
    contributing_institutions: given('institution') ?? UNKNOWN,
    contributing_institutions_role: 'Operator',
    contributing_institutions_role_vocabulary: `${NERC}/W08/current/`,
    rtqc_method: "Halocline's QARTOD tests",
    ...acddAttributes(provenance, { ...READINGS, what: `mission of ${first.platform}`, keywords }, extents),
    id: `${trajectory}_R`,
    start_date: stamp(first.time),
    time_coverage_start: stamp(first.time),
    time_coverage_end: stamp(extents.of('time')?.[1] ?? first.time),
    date_created: stamp(provenance.created),
    featureType: 'trajectory',
    Conventions: 'CF-1.10, ACDD-1.3, OG-1.0',
  });
}
