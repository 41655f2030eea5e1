import { flagsOf } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import { acddAttributes } from './acdd.js';
import { AXES, CF_AXES, cfReading, QARTOD_FLAGS, READINGS } from './cf.js';
import { columnFor, FLAG_SUFFIX, ID_COLUMN } from './columns.js';
import { Extents } from './extents.js';
import type { Netcdf4Writer } from './netcdf4-writer.js';
import type { Provenance } from './provenance.js';

const MISSING_FLAG = 9;
const COORDINATES = AXES.join(' ');

/** CF's contiguous ragged array of trajectories. The pages come platform by platform, each in order of time. */
export async function writeTrajectories(
  file: Netcdf4Writer,
  units: ReadonlyMap<string, string | undefined>,
  pages: AsyncIterable<readonly Observation[]>,
  provenance: Provenance,
): Promise<void> {
  declare(file, units);
  const sizes = new Map<string, number>();
  const extents = new Extents();
  for await (const page of pages) {
    for (const axis of AXES) {
      const values = Float64Array.from(page, (reading) =>
        axis === 'time' ? Math.round(reading.time * 1000) / 1000 : reading[axis],
      );
      extents.add(axis, values);
      file.append(axis, values);
    }
    const flags = page.map(flagsOf);
    for (const variable of units.keys()) {
      const own = (record: Record<string, number>, absent: number): number =>
        Object.hasOwn(record, variable) ? record[variable] : absent;
      file.append(
        columnFor(variable),
        Float64Array.from(page, ({ values }) => own(values, NaN)),
      );
      file.append(
        columnFor(variable) + FLAG_SUFFIX,
        Int8Array.from(flags, (each) => own(each, MISSING_FLAG)),
      );
    }
    file.appendText(
      ID_COLUMN,
      page.map(({ id }) => toAscii(id)),
    );
    for (const { platform } of page) sizes.set(platform, (sizes.get(platform) ?? 0) + 1);
  }
  file.resize(
    'obs',
    [...sizes.values()].reduce((sum, size) => sum + size, 0),
  );
  if (sizes.size > 0) {
    // Text may not be a coordinate variable, so the dimension must not have the name of any variable.
    const dimension = units.has('trajectory') ? 'trajectory_' : 'trajectory';
    file.addDimension(dimension, sizes.size);
    file.addString('platform', [...sizes.keys()], [dimension], {
      cf_role: 'trajectory_id',
      long_name: 'platform',
    });
    const counting = { sample_dimension: 'obs', long_name: 'readings of the platform' };
    file.addVariable('row_size', Int32Array.from(sizes.values()), [dimension], counting);
  }
  file.describe({
    platform: [...sizes.keys()].join(', '),
    ...acddAttributes(
      provenance,
      { ...READINGS, what: 'observations', keywords: [...units.keys()] },
      extents,
    ),
    featureType: 'trajectory',
    cdm_data_type: 'Trajectory',
    cdm_trajectory_variables: 'platform',
  });
}

function declare(file: Netcdf4Writer, units: ReadonlyMap<string, string | undefined>): void {
  file.addUnlimited('obs');
  for (const axis of AXES) file.addGrowing(axis, '<d', 'obs', CF_AXES[axis]);
  for (const [variable, unit] of units) {
    const [name, flag] = [columnFor(variable), columnFor(variable) + FLAG_SUFFIX];
    file.addGrowing(name, '<d', 'obs', {
      _FillValue: NaN,
      ...cfReading(variable, unit),
      coordinates: COORDINATES,
      ancillary_variables: flag,
    });
    file.addGrowing(flag, '<b', 'obs', {
      ...QARTOD_FLAGS,
      long_name: `QARTOD flag of ${variable}`,
      coordinates: COORDINATES,
    });
  }
  file.addText(ID_COLUMN, 'obs', {
    long_name: 'id of the reading, percent-encoded',
    coverage_content_type: 'referenceInformation',
    coordinates: COORDINATES,
  });
}

/** Python's netCDF4 cuts rows of characters in the wrong places once any takes more than a byte. */
function toAscii(id: string): string {
  return id.replace(/[^ -$&-~]+/gu, encodeURIComponent);
}
