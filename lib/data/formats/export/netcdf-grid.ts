import type { CubeView } from '#lib/api/analysis-views';
import {
  acddAttributes,
  AXES,
  CF_AXES,
  cfQuantity,
  type Extents,
  type Provenance,
  WGS84_MAPPING,
} from './cf.js';
import { columnFor } from './columns.js';
import type { Netcdf4Writer } from './netcdf4-writer.js';

const DIMENSIONS = ['time', 'depth', 'lat', 'lon'];

/** A field's mean and its standard deviation as a CF grid. */
export function writeGrid(file: Netcdf4Writer, cube: CubeView, provenance: Provenance): void {
  const axes = {
    time: cube.times.map((time) => Date.parse(time) / 1000),
    lat: cube.lats,
    lon: cube.lons,
    depth: cube.depths,
  };
  for (const axis of AXES) file.addCoordinate(axis, Float64Array.from(axes[axis]), CF_AXES[axis]);
  file.addVariable('crs', Int32Array.of(0), [], WGS84_MAPPING);
  const name = columnFor(cube.field);
  const { standard_name, units } = cfQuantity(cube.field, cube.unit ?? undefined);
  const common = { units, grid_mapping: 'crs' };
  file.addVariable(name, Float64Array.from(cube.mean), DIMENSIONS, {
    ...{ standard_name, long_name: `${cube.field}, posterior mean`, ...common },
    ...{ ancillary_variables: `${name}_sd`, coverage_content_type: 'modelResult' },
  });
  file.addVariable(`${name}_sd`, Float64Array.from(cube.sd), DIMENSIONS, {
    standard_name: standard_name && `${standard_name} standard_error`,
    ...{ long_name: `${cube.field}, posterior standard deviation`, ...common },
    coverage_content_type: 'qualityInformation',
  });
  const extents = Object.fromEntries(
    AXES.map((axis) => [axis, [axes[axis][0], axes[axis].at(-1)]]),
  ) as Extents;
  file.describe({
    source: `Gaussian random field model of ${cube.readings} readings`,
    processing_level: 'Interpolated from the values that did not fail quality control.',
    ...acddAttributes(provenance, `map of ${cube.field}`, [cube.field], extents),
    cdm_data_type: 'Grid',
  });
}
