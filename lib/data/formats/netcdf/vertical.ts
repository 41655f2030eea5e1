import { InputError } from '#lib/core/input-error';
import { levelSense, senseWarning, spreadOf } from '../meaning/direction.js';
import { identify } from '../meaning/identify.js';
import { unitHint } from '../read-options.js';
import { depthFromPressure } from '../seawater.js';
import { conversionOf } from '../units.js';
import { named, numbersOf, textOf, type Variable } from './dataset.js';
import type { OpenDataset, Patch } from './open-dataset.js';
import { patchFor } from './mesh.js';
import { seabedOf, statedOf, unitIn } from './naming.js';
import { readSlab, type Slab } from './slab.js';
import { unpack } from './unpack.js';

/** Metres below the sea surface, which is what a vehicle's pressure sensor measures. */
export type DepthAt = Slab['at'];

const SURFACES = ['zeta', 'elev', 'elevation', 'eta', 'ssh'];

export function depthsOf(file: OpenDataset, dimension: string, patch: Patch): DepthAt {
  const along = file.variables.filter(({ dimensions }) => dimensions.includes(dimension));
  const isVertical = (variable: Variable): boolean =>
    /^(depth|height)$/.test(identify(statedOf(variable))?.quantity ?? '') ||
    /^(zcor|zval|zCoordinates)$/.test(variable.name) ||
    textOf(variable, 'axis') === 'Z';
  const lists = along.filter(({ shape }) => shape.length === 1);
  const axis =
    named(file, dimension) ??
    lists.find((list) => isVertical(list) || textOf(list, 'standard_name').startsWith('ocean_'));
  const standard = axis ? textOf(axis, 'standard_name') : '';
  if (
    /^(s_(rho|w)|sigl(ay|ev))$/.test(dimension) ||
    /^ocean_(s|sigma)(_|\/general_)coordinate/.test(standard)
  )
    return terrainFollowing(file, axis, dimension, patch);
  const everywhere = along.find((variable) => variable.shape.length > 1 && isVertical(variable));
  if (everywhere && !(axis && isVertical(axis))) return ownLevels(file, everywhere, patch);
  if (axis?.dimensions.join() !== dimension)
    throw new InputError(
      `${file.name} gives no depths for its dimension ${dimension}. Add a variable of that name.`,
    );

  const values = unpack(axis);
  const unit = unitIn(file, axis, 'depth');
  if (unit && conversionOf('depth', unit).isForeign && !conversionOf('pressure', unit).isForeign) {
    const { scale } = conversionOf('pressure', unit);
    return (_, level, place) => depthFromPressure(scale * values[level], patch.places[place].lat);
  }
  const isIndex =
    !unit &&
    !isVertical(axis) &&
    values.length > 1 &&
    values.every((value, k) => value === values[0] + k || Math.abs(value) <= 1);
  const factor = metresDown(
    file,
    axis,
    values,
    !file.options.units?.depth && (isIndex || /^(ocean|atmosphere)_/.test(standard)),
  );
  return (_, level) => factor * values[level] + 0;
}

/** The factor that turns a vertical coordinate into metres down. */
function metresDown(
  file: OpenDataset,
  variable: Variable,
  values: Iterable<number>,
  isNoLength = false,
): number {
  const unit = unitIn(file, variable, 'depth');
  const { scale, isForeign } = conversionOf('depth', unit);
  if (isForeign ?? isNoLength)
    throw new InputError(
      `${file.name}: its levels, ${variable.name}, are ${isForeign ? `in "${unit ?? ''}"` : 'numbers of layers or a kind of coordinate that we do not read'}, and give no depths. Put them on depths with cdo or ncremap. If they are depths, add ${unitHint({ depth: 'm' })}.`,
    );
  const stated = statedOf(variable);
  const sense = levelSense(stated, () => spreadOf(values), file);
  if (sense.isGuess) file.warnings.add(senseWarning(stated, sense));
  return sense.isUp ? -scale : scale;
}

/** SCHISM and SELFE store the height of every level above their datum, and the highest is the surface. */
function ownLevels(file: OpenDataset, variable: Variable, patch: Patch): DepthAt {
  const slab = readSlab(file, variable, patchFor(file, variable, patch));
  const levels = [...Array(slab.levels).keys()];
  const factor =
    /^z(cor|val|Coordinates)$/.test(variable.name) && !file.options.vertical
      ? -conversionOf('depth', textOf(variable, 'units')).scale
      : metresDown(
          file,
          variable,
          patch.places.flatMap((_, place) => levels.map((k) => slab.at(0, k, place))),
        );
  if (factor > 0) return (step, k, place) => factor * slab.at(step, k, place);
  const stated = named(file, ...SURFACES);
  const surface = stated && readSlab(file, stated, patchFor(file, stated, patch));
  if (!surface && patch.picks)
    file.warnings.add(
      `It has no elevation of the surface, so its highest level of ${variable.name} is taken for that.`,
    );
  const top = (step: number, place: number): number =>
    surface?.at(step, 0, place) ??
    (patch.picks
      ? levels.reduce(
          (most, k) => (-factor * slab.at(step, k, place) > most ? -factor * slab.at(step, k, place) : most),
          -Infinity,
        )
      : 0);
  return (step, k, place) => top(step, place) + factor * slab.at(step, k, place);
}

/** ROMS's two transforms (CF's ocean_s_coordinate_g1 and g2), and plain sigma. */
function terrainFollowing(
  file: OpenDataset,
  axis: Variable | undefined,
  dimension: string,
  patch: Patch,
): DepthAt {
  const terms = new Map(
    [...(axis ? textOf(axis, 'formula_terms') : '').matchAll(/(\w+):\s*(\S+)/g)].map(([, term, name]) => [
      term,
      name,
    ]),
  );
  const standard = axis ? textOf(axis, 'standard_name') : '';
  const lacking = (what: string): never => {
    throw new InputError(
      `${file.name} has terrain-following levels, but no ${what}. Copy it in from the model's grid file, with ncks -A.`,
    );
  };
  const numbers = (...names: (string | undefined)[]): number[] | undefined => {
    const variable = named(file, ...names);
    const values = variable ? [...unpack(variable)] : names.flatMap((name) => numbersOf(file, name ?? ''));
    return values.length > 0 ? values : undefined;
  };
  const over = (variable: Variable | undefined): Slab | undefined =>
    variable && readSlab(file, variable, patchFor(file, variable, patch));
  const floor = named(file, terms.get('depth')) ?? seabedOf(file);
  const seabed = over(floor) ?? lacking('seabed depth h');
  const surface = over(named(file, terms.get('eta'), ...SURFACES));
  const { scale } = conversionOf('depth', floor && textOf(floor, 'units'));

  if (standard.startsWith('ocean_sigma') || dimension.startsWith('sigl')) {
    // FVCOM's differ from node to node. Some models count theirs from 0 down to 1.
    const sigma = axis ?? lacking(`variable ${dimension}`);
    const [list, slab] = sigma.shape.length === 1 ? [unpack(sigma)] : [undefined, over(sigma)];
    return (step, k, place) =>
      scale *
      ((surface?.at(step, 0, place) || 0) + seabed.at(0, 0, place)) *
      Math.abs(list?.[k] ?? slab?.at(0, k, place) ?? NaN);
  }
  const isW = dimension === 's_w';
  const curve =
    numbers(terms.get('C'), ...(isW ? ['Cs_w'] : ['Cs_r', 'Cs_rho'])) ?? lacking('stretching curve Cs_r');
  const s =
    numbers(dimension) ?? curve.map((_, k) => (isW ? k / (curve.length - 1) : (k + 0.5) / curve.length) - 1);
  const [critical] = numbers(terms.get('depth_c'), 'hc') ?? lacking('critical depth hc');
  const stated = numbers('Vtransform')?.[0] ?? /_g([12])/.exec(standard)?.[1];
  if (stated === undefined)
    file.warnings.add('There is no Vtransform, so the levels follow the original ROMS transform, 1.');

  return (step, k, place) => {
    const h = seabed.at(0, 0, place);
    const share =
      Number(stated) === 2
        ? (critical * s[k] + h * curve[k]) / (critical + h)
        : (critical * (s[k] - curve[k])) / h + curve[k];
    // In both, z = ζ + (ζ + h) × share.
    return -scale * ((surface?.at(step, 0, place) || 0) + h) * share;
  };
}
