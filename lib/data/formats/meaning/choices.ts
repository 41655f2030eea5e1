import { InputError } from '#lib/core/input-error';
import { headingKey, quantityOf } from '../headings.js';
import type { ReadContext } from '../read-options.js';
import { quantityMeant } from './identify.js';

/** As a heading, it says that no column holds the quantity. */
const NONE = 'none';

/** The name that the user gives to some of the columns, by index. */
export function chosenNames({ options }: ReadContext, sources: readonly string[]): Map<number, string> {
  const chosen = new Map<number, string>();
  const { variable = '', columns = {} } = options;
  const wanted = sources.includes(variable) ? quantityMeant(variable) : undefined;
  if (wanted && quantityOf(wanted) && wanted !== variable) chosen.set(sources.indexOf(variable), wanted);
  for (const [quantity, heading] of Object.entries(columns)) {
    const index = indexOf(sources, heading);
    if (index !== undefined) chosen.set(index, quantityOf(quantity) ?? quantity);
  }
  return chosen;
}

/** Each heading that the user names must be in one of the layouts. */
export function checkChoices({ name, options }: ReadContext, layouts: readonly (readonly string[])[]): void {
  for (const heading of Object.values(options.columns ?? {})) {
    if (heading === NONE || layouts.some((sources) => indexOf(sources, heading) !== undefined)) continue;
    const known = [...new Set(layouts.flat())].filter(Boolean);
    throw new InputError(`${name} has no column "${heading}". Its columns are: ${known.join(', ')}.`);
  }
}

/** Whether the user has said which column holds a quantity, or that none does. */
export function isChosen({ options }: ReadContext, quantity: string): boolean {
  return Object.keys(options.columns ?? {}).some((name) => (quantityOf(name) ?? name) === quantity);
}

function indexOf(sources: readonly string[], heading: string): number | undefined {
  return [
    sources.indexOf(heading),
    sources.findIndex((other) => other && headingKey(other) === headingKey(heading)),
    /^\d+$/.test(heading) && Number(heading) <= sources.length ? Number(heading) - 1 : -1,
  ].find((found) => found >= 0);
}
