import type { CubeView } from '#lib/api/analysis-views';
import { acddAttributes } from './acdd.js';
import { AXES, CF_AXES, cfReading, WGS84_MAPPING } from './cf.js';
import { columnFor } from './columns.js';
import { Extents } from './extents.js';
import type { Netcdf4Writer } from './netcdf4-writer.js';
import type { Provenance } from './provenance.js';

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
  const { standard_name: measured, units } = cfReading(cube.field, cube.unit ?? undefined);
  const isReduced = cube.field === 'bathymetry' && provenance.hasWaterLevel;
  const standard_name = isReduced
    ? 'sea_floor_depth_below_geopotential_datum'
    : (measured as string | undefined);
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
  const extents = new Extents();
  for (const axis of AXES) extents.add(axis, axes[axis]);
  const contents = {
    what: `map of ${cube.field}`,
    keywords: [cube.field],
    source: `Gaussian random field model of ${cube.readings} readings`,
    processing_level: 'Interpolated from the values that did not fail quality control.',
    comment: `The map is not masked to the water. Far from the readings it is the prior, as ${name}_sd shows.`,
  };
  file.describe({ ...acddAttributes(provenance, contents, extents), cdm_data_type: 'Grid' });
}
