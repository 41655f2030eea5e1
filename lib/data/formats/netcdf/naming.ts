import { InputError } from '#lib/core/input-error';
import type { Column } from '../data-file.js';
import { findColumn, quantityOf } from '../headings.js';
import type { ReadContext } from '../read-options.js';
import { type Conversion, conversionOf } from '../units.js';
import { type Dataset, named, product, textOf, type Variable } from './dataset.js';

export function quantityIn(variable: Variable): string | undefined {
  const units = textOf(variable, 'units');
  if (/^degrees?[_ ]?n(orth)?$/i.test(units)) return 'lat';
  if (/^degrees?[_ ]?e(ast)?$/i.test(units)) return 'lon';
  const standard = textOf(variable, 'standard_name');
  // The standard name is trusted first: a `temperature` may be the air's.
  if (/^air_|^sea_floor|^forecast/.test(standard)) return undefined;
  return quantityOf(standard) ?? quantityOf(variable.name);
}

/** A column for each variable. Of several for one quantity, the usually named or else the largest takes its name. */
export function columnsOf({ variables }: Dataset, { options }: ReadContext): (Column & Conversion)[] {
  const rank = (variable: Variable): number =>
    (Object.values(options.columns ?? {}).includes(variable.name)
      ? 2e15
      : quantityOf(variable.name)
        ? 1e15
        : 0) + product(variable.shape);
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
      ...conversionOf(quantity ?? '', textOf(variable, 'units') || undefined),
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
  const seabed = /^(bathymetry|seabed)$/i.test(name) ? seabedOf(dataset) : undefined;
  const found = named(dataset, name) ?? (index >= 0 ? dataset.variables[index] : seabed);
  if (found) return found;
  const maps = dataset.variables.filter(({ shape }) => shape.length >= 2).map((variable) => variable.name);
  throw new InputError(
    `${context.name} has no variable "${name}". Set variable to one of: ${maps.join(', ')}.`,
  );
}
