import { flagsOf } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import {
  acddAttributes,
  AXES,
  CF_AXES,
  cfQuantity,
  type Extents,
  type Provenance,
  QARTOD_FLAGS,
} from './cf.js';
import { columnFor, FLAG_SUFFIX, ID_COLUMN } from './columns.js';
import type { Netcdf4Writer } from './netcdf4-writer.js';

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
  let extents: Extents | undefined;
  for await (const page of pages) {
    extents ??= Object.fromEntries(AXES.map((axis) => [axis, [Infinity, -Infinity]])) as Extents;
    for (const axis of AXES) {
      const values = Float64Array.from(page, (reading) =>
        axis === 'time' ? Math.round(reading.time * 1000) / 1000 : reading[axis],
      );
      extents[axis] = [Math.min(extents[axis][0], ...values), Math.max(extents[axis][1], ...values)];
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
    file.addCoordinate('platform', [...sizes.keys()], { cf_role: 'trajectory_id', long_name: 'platform' });
    const counting = { sample_dimension: 'obs', long_name: 'readings of the platform' };
    file.addVariable('row_size', Int32Array.from(sizes.values()), ['platform'], counting);
  }
  file.describe({
    source: 'in situ observations',
    processing_level: 'As reported, with QARTOD flags. Values that failed are included.',
    platform: [...sizes.keys()].join(', '),
    ...acddAttributes(provenance, 'observations', [...units.keys()], extents),
    featureType: 'trajectory',
    cdm_data_type: 'Trajectory',
  });
}

function declare(file: Netcdf4Writer, units: ReadonlyMap<string, string | undefined>): void {
  file.addUnlimited('obs');
  for (const axis of AXES) file.addGrowing(axis, '<d', 'obs', CF_AXES[axis]);
  for (const [variable, unit] of units) {
    const [name, flag] = [columnFor(variable), columnFor(variable) + FLAG_SUFFIX];
    file.addGrowing(name, '<d', 'obs', {
      _FillValue: NaN,
      long_name: variable,
      ...cfQuantity(variable, unit),
      coordinates: COORDINATES,
      ancillary_variables: flag,
      coverage_content_type: 'physicalMeasurement',
    });
    file.addGrowing(flag, '<b', 'obs', {
      ...QARTOD_FLAGS,
      long_name: `QARTOD flag of ${variable}`,
      coordinates: COORDINATES,
    });
  }
  file.addText(ID_COLUMN, 'obs', {
    long_name: 'id of the reading, percent-encoded',
    coordinates: COORDINATES,
  });
}

/** Python's netCDF4 cuts rows of characters in the wrong places once any takes more than a byte. */
function toAscii(id: string): string {
  return id.replace(/[^ -$&-~]+/gu, encodeURIComponent);
}
