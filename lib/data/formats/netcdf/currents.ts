import { InputError } from '#lib/core/input-error';
import { DEGREE, wrapAngle } from '#lib/core/numerics/scalar';
import type { Samples, Window } from '../data-file.js';
import { named, type Range, textOf, type Variable } from './dataset.js';
import { toSamples } from './grid-samples.js';
import { patchOf } from './horizontal.js';
import type { OpenDataset, Patch } from './open-dataset.js';
import { landIn, maskOf } from './land-mask.js';
import { conversionIn } from './naming.js';
import { readSlab, type Slab } from './slab.js';

/** Currents towards east and north at the cells' centres, from components that may be staggered and follow the grid. */
export function gridCurrents(file: OpenDataset, { bounds }: Window): { east: Samples; north: Samples } {
  const find = (standard: RegExp, ...names: string[]): Variable | undefined =>
    file.variables.find((variable) => standard.test(textOf(variable, 'standard_name'))) ??
    named(file, ...names);
  const eastward = find(
    /^(surface_)?(geostrophic_)?eastward_sea_water_velocity/,
    'u_eastward',
    'uo',
    'water_u',
    'EWCT',
  );
  const northward = find(
    /^(surface_)?(geostrophic_)?northward_sea_water_velocity/,
    'v_northward',
    'vo',
    'water_v',
    'NSCT',
  );
  const u =
    eastward ?? find(/^(x_sea_water|sea_water_x)_velocity/, 'u', 'U', 'u_velocity', 'ubar', 'horizontalVelX');
  const v =
    northward ??
    find(/^(y_sea_water|sea_water_y)_velocity/, 'v', 'V', 'v_velocity', 'vbar', 'horizontalVelY');
  if (!u || !v)
    throw new InputError(`${file.name} has no currents. They are variables such as u and v, or uo and vo.`);

  const isStaggered = u.dimensions.join() !== v.dimensions.join();
  const centres = isStaggered ? named(file, 'lat_rho') : u;
  if (!centres)
    throw new InputError(
      `${file.name} has staggered currents but no lat_rho. Copy it in from the grid file, with ncks -A.`,
    );
  const patch = patchOf(file, centres, bounds);
  const [along, across] = [u, v].map((component, k) => {
    const slab = isStaggered ? atCentres(file, component, patch, k === 0) : readSlab(file, component, patch);
    return { slab, scale: conversionIn(file, component, 'velocity').scale };
  });
  const mask = isStaggered ? maskOf(file, centres) : undefined;
  const land = mask ? landIn(mask, [patch.rows, patch.columns[0]]) : [];
  const angles = eastward || patch.picks ? [] : gridAngles(file, patch);

  const [east, north] = [0, -Math.PI / 2].map((turn) => {
    const at: Slab['at'] = (step, k, place) => {
      if (land[place]) return NaN;
      const angle = (angles[place] ?? 0) + turn;
      return (
        along.scale * along.slab.at(step, k, place) * Math.cos(angle) -
        across.scale * across.slab.at(step, k, place) * Math.sin(angle)
      );
    };
    return toSamples(file, patch, { ...along.slab, at }, 'm/s');
  });
  return { east, north };
}

/** On an Arakawa C grid, face i lies between centres i and i + 1. No water passes a face that is masked. */
function atCentres(file: OpenDataset, component: Variable, patch: Patch, isAlongRows: boolean): Slab {
  const [height, width] = component.shape.slice(-2);
  const widen = ([start, count]: Range, size: number): Range => {
    const first = Math.min(size - 1, Math.max(0, start - 1));
    return [first, Math.min(size, start + count) - first];
  };
  const [own] = patch.columns;
  const [rows, columns] = [widen(patch.rows, height), widen(own, width)];
  const [y, x] = component.dimensions.slice(-2);
  const faces = readSlab(file, component, { dimensions: [y, x], rows, columns: [columns] });
  const within = (index: number, [start, count]: Range): number =>
    Math.min(count - 1, Math.max(0, index - start));
  const at: Slab['at'] = (step, k, place) => {
    const [j, i] = [patch.rows[0] + Math.floor(place / own[1]), own[0] + (place % own[1])];
    const face = (row: number, column: number): number =>
      faces.at(step, k, within(row, rows) * columns[1] + within(column, columns)) || 0;
    return (face(j, i) + (isAlongRows ? face(j, i - 1) : face(j - 1, i))) / 2;
  };
  return { ...faces, at };
}

/** Radians anticlockwise from east to the grid's x axis: as stated, or else from the positions along each row. */
function gridAngles(file: OpenDataset, patch: Patch): number[] {
  const { places } = patch;
  const stated = named(file, 'angle');
  if (stated?.dimensions.join() === patch.dimensions.join()) {
    const slab = readSlab(file, stated, patch);
    const unit = /^deg/i.test(textOf(stated, 'units')) ? DEGREE : 1;
    return places.map((_, place) => slab.at(0, 0, place) * unit);
  }
  const width = places.length / patch.rows[1];
  return places.map(({ lat }, place) => {
    const [a, b] = [
      places[place % width > 0 ? place - 1 : place],
      places[(place + 1) % width > 0 ? place + 1 : place],
    ];
    // On a grid of latitudes and longitudes, u is eastward whichever way the columns run.
    return a.lat === b.lat ? 0 : Math.atan2(b.lat - a.lat, wrapAngle(b.lon - a.lon) * Math.cos(lat * DEGREE));
  });
}
