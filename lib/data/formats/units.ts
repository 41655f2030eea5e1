import { quantityNamed } from '../quantities.js';
import { parseUnit } from './meaning/unit-grammar.js';
import { unitHint } from './read-options.js';

/** value × scale + offset is in `unit`. */
export interface Conversion {
  unit: string | undefined;
  scale: number;
  offset: number;
  /** The stated unit is none of the quantity's, and is kept. */
  isForeign?: boolean;
}

/** Scales that no physical unit defines, by the one in which we keep them. Their names are used interchangeably. */
const SCALES: Record<string, RegExp | undefined> = {
  PSU: /^(psu|pss(78)?|ps|ppt|ppth|‰|o?\/oo|0\/00|1|1(\.0*)?e0*3|10\^?3|0?\.0010*|g\/?kg1?|permille?|partsperthousand|practicalsalinity(scale|units?)?(of1978|1978|78)?|dimensionless|unitless|nondimensional|none|dmnless)$/,
  NTU: /^([nf]tu|fnu|1|nephelometricturbidityunits?|dimensionless)$/,
};
/** What people write beside a unit. The reader of each quantity looks for those that matter to it. */
const REMARKS =
  /\b(i?p?ts-?\s?(68|90)|(salt|fresh|sea) ?water|wgs ?-?84|decimal|dec\b\.?|ctd|unesco|abs(olute)?|rel(ative)?|gauge|(positive|\+ve) ?(up|down)(wards?)?|(below|above|from) .*|lat ?=.*)\b/gi;
const HEMISPHERE = /(?<=^|°|deg|degrees?|[\s_])(n|s|e|w|north|south|east|west)$/i;

/** To the unit in which we keep a known quantity. Others stay as they are. */
export function conversionOf(name: string, unit: string | undefined): Conversion {
  const quantity = quantityNamed(name);
  const asStated = { unit, scale: 1, offset: 0 };
  if (!quantity || name === 'time') return asStated;
  // T90 = T68 / 1.00024
  const correction = name === 'temperature' && /ts-?\s?68/i.test(unit ?? '') ? 1 / 1.00024 : 1;
  const text = withoutRemarks(unit ?? '', quantity.unit === '°');
  if (!text)
    return { unit: quantity.assumesNoUnit ? undefined : quantity.unit, scale: correction, offset: 0 };
  const key = text.toLowerCase().replace(/[\s_-]|(?<=\p{L})\./gu, '');
  if (
    text === quantity.unit ||
    SCALES[quantity.unit]?.test(key) ||
    (name === 'temperature' && /^(deg(rees?)?|°)$/.test(key))
  )
    return { unit: quantity.unit, scale: correction, offset: 0 };

  for (const ours of parseUnit(quantity.unit).slice(0, 1)) {
    // A slash is often lost from a heading, as in chl_ug_l.
    const theirs = [text, text.replace(/[_ ]|(?<=g)(?=l$)|(?<=s)(?=c?m$)/i, '/')]
      .flatMap(parseUnit)
      .find(({ powers }) => powers.every((power, k) => power === ours.powers[k]));
    if (!theirs) break;
    const [scale, offset] = [theirs.size / ours.size, (theirs.zero - ours.zero) / ours.size].map(
      (value) => correction * Number(value.toPrecision(14)),
    );
    return { unit: quantity.unit, scale, offset };
  }
  return { ...asStated, isForeign: true };
}

function withoutRemarks(unit: string, isAngle: boolean): string {
  const text = unit
    .slice(0, 100)
    .replace(/_(?=below|above|abs)/gi, ' ')
    .replace(REMARKS, '')
    .replace(/\b(psi|bar) ?[ag]\b/i, '$1')
    .replace(/\(\s*\)|^[\s,;:_-]+|[\s,;:_-]+$/g, '')
    .trim();
  return isAngle ? text.replace(HEMISPHERE, '').replace(/[\s_.]+$/, '') : text;
}

/** The hemisphere that a unit of angle counts towards, as the W of `°W`. */
export function hemisphereOf(unit: string | undefined): string | undefined {
  return HEMISPHERE.exec(unit?.slice(0, 100).trim() ?? '')?.[1][0].toUpperCase();
}

export function foreignUnit(source: string, quantity: string, unit = ''): string {
  return `${source} is in "${unit}", which is no unit of ${quantity} that we know, so its values stay as they are. If the unit is wrong, give it with ${unitHint({ [quantity]: quantityNamed(quantity)?.unit ?? 'UNIT' })}.`;
}

/** The unit of values that state none. */
export function usualUnit(name: string): string | undefined {
  return conversionOf(name, undefined).unit;
}
