import { quantityNamed } from '../quantities.js';

/** value × scale + offset is in `unit`. */
export interface Conversion {
  unit: string | undefined;
  scale: number;
  offset: number;
}

/** To the unit in which we keep a known quantity. Others stay as they are. */
export function conversionOf(name: string, unit: string | undefined): Conversion {
  const quantity = quantityNamed(name);
  const key = unit?.normalize('NFKC').toLowerCase().replace(/[\s_]/g, '') ?? '';
  const rule = quantity?.from?.find(([pattern]) => pattern.test(key));
  const [, scale = 1, offset = 0] = rule ?? [];
  return { unit: quantity && (rule ?? !quantity.assumesNoUnit) ? quantity.unit : unit, scale, offset };
}

/** The unit of values that state none. */
export function usualUnit(name: string): string | undefined {
  return conversionOf(name, undefined).unit;
}
