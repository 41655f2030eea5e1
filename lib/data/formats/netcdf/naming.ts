import { InputError } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import { quantityNamed } from '#lib/data/quantities';
import type { Column } from '../data-file.js';
import { findColumn } from '../headings.js';
import { identify, type Meaning, RANK } from '../meaning/identify.js';
import type { Stated } from '../meaning/stated.js';
import type { ReadContext } from '../read-options.js';
import { type Conversion, conversionOf, foreignUnit } from '../units.js';
import { type Dataset, named, product, textOf, type Variable } from './dataset.js';

/** What grids of the seabed, and of the land around it, call their one variable. */
const RELIEF = /^(z|elevation|altitude|height|depth|bathy\w*|topo\w*|band1|rose|bed)$/i;

export function statedOf(variable: Variable): Stated {
  const [unit, standardName, longName, positive] = ['units', 'standard_name', 'long_name', 'positive'].map(
    (name) => textOf(variable, name) || undefined,
  );
  return { source: variable.name, name: variable.name, unit, standardName, longName, positive };
}

const meanings = new WeakMap<Variable, { meaning: Meaning | undefined }>();

function meaningOf(variable: Variable): Meaning | undefined {
  return entryOf(meanings, variable, () => ({ meaning: identify(statedOf(variable)) })).meaning;
}

export function quantityIn(variable: Variable): string | undefined {
  return quantityNamed(meaningOf(variable)?.quantity ?? '')?.name;
}

/** The variable's unit, or the one that the user gives it or its quantity. */
export function unitIn(
  { options: { units = {} } }: Pick<ReadContext, 'options'>,
  variable: Variable,
  quantity: string,
): string | undefined {
  const given = [variable.name, quantity].find((key) => Object.hasOwn(units, key));
  return given === undefined ? textOf(variable, 'units') || undefined : units[given];
}

export function conversionIn(context: ReadContext, variable: Variable, quantity: string): Conversion {
  const unit = unitIn(context, variable, quantity);
  const conversion = conversionOf(quantity, unit);
  if (conversion.isForeign) context.warnings.add(foreignUnit(variable.name, quantity, unit));
  return conversion;
}

/** A column for each variable. Of several for one quantity, the usually named or else the largest takes its name. */
export function columnsOf({ variables }: Dataset, { options }: ReadContext): (Column & Conversion)[] {
  const rank = (variable: Variable): number =>
    1e14 *
      (Object.values(options.columns ?? {}).includes(variable.name)
        ? RANK.chosen
        : (meaningOf(variable)?.rank ?? 0)) +
    product(variable.shape);
  const holders = new Map(
    variables
      .toSorted((a, b) => rank(b) - rank(a))
      .reverse()
      .map((variable) => [quantityIn(variable), variable]),
  );
  return variables.map((variable) => {
    const quantity = quantityIn(variable);
    const name = quantity && holders.get(quantity) === variable ? quantity : variable.name;
    return {
      name,
      source: variable.name,
      ...conversionOf(quantity ?? '', unitIn({ options }, variable, name)),
    };
  });
}

export function seabedOf(dataset: Dataset): Variable | undefined {
  const standard = dataset.variables.find((variable) =>
    textOf(variable, 'standard_name').includes('sea_floor_depth'),
  );
  return standard ?? named(dataset, 'h', 'deptho', 'bathymetry', 'Bathymetry');
}

export function findVariable(dataset: Dataset, context: ReadContext, wanted: string): Variable {
  const name = context.options.columns?.[wanted] ?? wanted;
  const index = findColumn(columnsOf(dataset, context), name);
  const maps = dataset.variables.filter(
    (variable) => variable.shape.length >= 2 && !/^(lat|lon)$/.test(quantityIn(variable) ?? ''),
  );
  const seabed = /^(bathymetry|seabed)$/i.test(name)
    ? (seabedOf(dataset) ??
      maps.find((map) => map.shape.length === 2 && RELIEF.test(map.name)) ??
      dataset.variables.find((one) => one.name === 'depth' && /node/i.test(one.dimensions.join())))
    : undefined;
  const found = named(dataset, name) ?? (index >= 0 ? dataset.variables[index] : seabed);
  if (found) return found;
  throw new InputError(
    `${context.name} has no variable "${name}". Set variable to one of: ${maps.map((map) => map.name).join(', ')}.`,
  );
}
