import type { Stated } from '../meaning/stated.js';
import { type Dataset, numbersOf, product, textOf, type Variable } from './dataset.js';
import type { OpenDataset } from './open-dataset.js';

/** Argo's flags and data modes, which are one letter a value, as numbers: a digit's value, and a mode's code. */
export function letterVariables({ texts = [] }: Dataset): Variable[] {
  return texts.flatMap(({ name, attributes, dimensions, shape, letters }): Variable[] => {
    const isMode = /^data_mode$/i.test(name);
    if (!letters || !(isMode || /_qc$/i.test(name)) || /^PROFILE_/.test(name)) return [];
    const toNumber = (code: number): number =>
      isMode ? (code > 64 ? code : NaN) : code >= 48 && code <= 57 ? code - 48 : NaN;
    const read: Variable['read'] = ([[start, count] = [0, 1]]) => {
      const width = product(shape.slice(1));
      return Float64Array.from(letters().subarray(start * width, (start + count) * width), toNumber);
    };
    return [{ name, attributes, dimensions, shape, type: 'f64', read }];
  });
}

/** What a variable's attributes say of it as quality flags, if they make it such. */
export function flagsStated(file: OpenDataset, variable: Variable): Stated['flags'] {
  const { name } = variable;
  const words = textOf(variable, 'flag_meanings')
    .split(/[\s,]+/)
    .filter(Boolean);
  const isQuality =
    /(status|quality).flag/.test(textOf(variable, 'standard_name')) ||
    /_qc$/i.test(name) ||
    /good|bad|fail|pass/i.test(words.join());
  if (!isQuality) return undefined;
  const of = file.variables
    .filter((other) =>
      textOf(other, 'ancillary_variables')
        .split(/[\s,]+/)
        .includes(name),
    )
    .map((other) => other.name);
  const listed = textOf(variable, 'flag_values');
  const values = listed ? (listed.match(/-?\d+/g) ?? []).map(Number) : numbersOf(variable, 'flag_values');
  if (variable.attributes.has('flag_masks') && values.length === 0) {
    file.warnings.add(`${name} holds flags as bits, which are not applied.`);
    return { of, scheme: new Map() };
  }
  if (words.length > 0 && values.length > 0)
    return { of, scheme: new Map(values.map((value, k) => [value, words.at(k) ?? ''])) };
  const conventions = `${textOf(file, 'Conventions')} ${textOf(variable, 'conventions')}`;
  const isArgo = /argo|oceansites|seadatanet/i.test(conventions) || variable.dimensions.includes('N_PROF');
  return {
    of,
    scheme: isArgo
      ? 'argo'
      : /woce/i.test(conventions)
        ? 'woce'
        : /OG-1|qartod/i.test(conventions)
          ? 'qartod'
          : undefined,
  };
}
