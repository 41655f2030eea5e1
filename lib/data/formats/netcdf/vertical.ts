import { InputError } from '#lib/core/input-error';
import { conversionOf } from '../units.js';
import { named, numbersOf, textOf, type Variable } from './dataset.js';
import type { OpenDataset, Patch } from './horizontal.js';
import { seabedOf } from './naming.js';
import { readSlab, type Slab } from './slab.js';
import { unpack } from './unpack.js';

/** Metres below the sea surface, which is what a vehicle's pressure sensor measures. */
export type DepthAt = Slab['at'];

export function depthsOf(file: OpenDataset, dimension: string, patch: Patch): DepthAt {
  const axis = named(file, dimension) ?? named(file, 'depth', 'z');
  const standard = axis ? textOf(axis, 'standard_name') : '';
  if (/^s_(rho|w)$/.test(dimension) || /^ocean_(s|sigma)_coordinate/.test(standard))
    return terrainFollowing(file, dimension, patch);
  if (axis?.dimensions.join() !== dimension)
    throw new InputError(
      `${file.name} gives no depths for its dimension ${dimension}. Add a variable of that name.`,
    );
  const values = unpack(axis);
  const positive = textOf(axis, 'positive').toLowerCase();
  const isUp = positive === 'up' || (!positive && values.every((value) => value <= 0));
  const { scale } = conversionOf('depth', textOf(axis, 'units'));
  return (_, level) => (isUp ? -scale : scale) * values[level] + 0;
}

/** ROMS's two transforms (CF's ocean_s_coordinate_g1 and g2), and plain sigma. */
function terrainFollowing(file: OpenDataset, dimension: string, patch: Patch): DepthAt {
  const axis = named(file, dimension);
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
    variable && readSlab(file, variable, patch);
  const seabed = over(named(file, terms.get('depth')) ?? seabedOf(file)) ?? lacking('seabed depth h');
  const surface = over(named(file, terms.get('eta'), 'zeta'));

  const isSigma = standard === 'ocean_sigma_coordinate';
  const isW = dimension === 's_w';
  const curve =
    (isSigma ? numbers(dimension) : numbers(terms.get('C'), ...(isW ? ['Cs_w'] : ['Cs_r', 'Cs_rho']))) ??
    lacking('stretching curve Cs_r');
  const s =
    numbers(dimension) ?? curve.map((_, k) => (isW ? k / (curve.length - 1) : (k + 0.5) / curve.length) - 1);
  const [critical] = isSigma ? [0] : (numbers(terms.get('depth_c'), 'hc') ?? lacking('critical depth hc'));
  const stated = numbers('Vtransform')?.[0] ?? (isSigma ? 1 : /_g([12])/.exec(standard)?.[1]);
  if (stated === undefined)
    file.warnings.add('There is no Vtransform, so the levels follow the original ROMS transform, 1.');

  return (step, k, place) => {
    const h = seabed.at(0, 0, place);
    const share =
      Number(stated) === 2
        ? (critical * s[k] + h * curve[k]) / (critical + h)
        : (critical * (s[k] - curve[k])) / h + curve[k];
    // In both, z = ζ + (ζ + h) × share.
    return -((surface?.at(step, 0, place) || 0) + h) * share;
  };
}
