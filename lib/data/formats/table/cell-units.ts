import { quantityNamed } from '#lib/data/quantities';
import { parseUnit } from '../meaning/unit-grammar.js';
import { conversionOf } from '../units.js';
import { isNumber } from './numbers.js';

const MEASURE = /^([+−-]?[\d.,]*\d)(\s?)([%‰°\p{L}].{0,19})$/u;

/** The unit that a column's cells write after their numbers, as in "1.5 m". They must agree with each other, and with the heading. */
export function unitInCells(
  cells: readonly string[],
  quantity: string | undefined,
  ofHeading: string | undefined,
): string | undefined {
  const worded = cells.filter((cell) => !isNumber(cell));
  const measures = worded.map((cell) => MEASURE.exec(cell)).filter((match) => match !== null);
  if (measures.length * 2 <= worded.length) return undefined;
  const [, , gap, unit] = measures[0];
  if (measures.some((match) => match[3] !== unit)) return undefined;
  if (unit === ofHeading) return unit;
  // A station called 12A is no current.
  if (!quantity || !quantityNamed(quantity))
    return !ofHeading && (unit === '%' || (gap && parseUnit(unit).length > 0)) ? unit : undefined;
  const [own, stated] = [unit, ofHeading ?? unit].map((each) => conversionOf(quantity, each));
  const agree = own.scale === stated.scale && own.offset === stated.offset;
  return agree && !own.isForeign && !stated.isForeign ? unit : undefined;
}

/** A number, with or without a unit. */
export function isMeasure(cell: string): boolean {
  const unit = MEASURE.exec(cell)?.[3];
  return isNumber(cell) || (unit !== undefined && parseUnit(unit).length > 0);
}

export function withoutUnit(cell: string, unit: string): string {
  return cell.endsWith(unit) ? cell.slice(0, -unit.length).trimEnd() || cell : cell;
}
