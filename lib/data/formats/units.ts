import { DEGREE } from '#lib/core/numerics/scalar';
import { KNOT } from '#lib/core/units';
import { USUAL_UNITS } from '../quantities.js';

/** value × scale + offset is in `unit`. */
export interface Conversion {
  unit: string | undefined;
  scale: number;
  offset: number;
}

type Rule = [pattern: RegExp, scale: number, offset?: number];

const ANGLE: [string, Rule[]] = ['°', [[/^rad/, 1 / DEGREE]]];
// prettier-ignore
const RULES = new Map<string, [string, Rule[]]>([
  ['lat', ANGLE],
  ['lon', ANGLE],
  ['depth', ['m', [[/^(ft|feet|foot)$/, 0.3048], [/^cm$|^centimet/, 0.01], [/^dm$/, 0.1], [/^km$/, 1000]]]],
  ['pressure', ['dbar', [[/^bar$/, 10], [/^kpa$/, 0.1], [/^(hpa|mbar)$/, 0.01], [/^pa$/, 1e-4], [/^psi/, 0.689476]]]],
  ['temperature', ['°C', [
    [/^(deg(rees?)?|°)?(k|kelvin)$/, 1, -273.15],
    [/(^|deg(rees?)?|°)(f|fahrenheit)$/, 5 / 9, -160 / 9],
    // T90 = T68 / 1.00024
    [/i?p?ts-?68/, 1 / 1.00024],
  ]]],
  ['conductivity', ['mS/cm', [[/^(s\/?m|mhos\/?m)/, 10], [/^[uμ]s\/?cm/, 0.001], [/^ms\/?m/, 0.01]]]],
  ['chlorophyll', ['µg/l', [[/^kg\/?m/, 1e6]]]],
  ['velocity', ['m/s', [[/^(cm|centimet)/, 0.01], [/^(mm|millimet)/, 0.001], [/^(knots?|kn|kts?)$/, KNOT]]]],
]);

/** To the unit in which we keep a known quantity. Others stay as they are. */
export function conversionOf(quantity: string, unit: string | undefined): Conversion {
  const [usual, rules] = RULES.get(quantity) ?? [USUAL_UNITS.get(quantity) ?? unit, []];
  const key = unit?.normalize('NFKC').toLowerCase().replace(/[\s_]/g, '') ?? '';
  const [, scale = 1, offset = 0] = rules.find(([pattern]) => pattern.test(key)) ?? [];
  // Conductivity comes in units a thousandfold apart, so none is assumed.
  const isUnknown = quantity === 'conductivity' && scale === 1 && !/^(ms|mmho)\/?cm/.test(key);
  return { unit: isUnknown ? unit : usual, scale, offset };
}
