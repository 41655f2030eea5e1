import { DEGREE } from '#lib/core/numerics/scalar';
import { DAY, KNOT } from '#lib/core/units';

/** `size` of the SI unit with these powers of length, mass, time, temperature, conductance, amount and angle. */
export interface Unit {
  size: number;
  powers: number[];
  /** Kelvin at the zero of a temperature scale. */
  zero: number;
}

const unit = (size: number, powers: number[] = [], zero = 0): Unit => ({
  size,
  powers: Array.from({ length: 7 }, (_, k) => powers.at(k) ?? 0),
  zero,
});
const [LENGTH, TIME, PRESSURE, TEMPERATURE] = [[1], [0, 0, 1], [-1, 1, -2], [0, 0, 0, 1]];
const ANGLE = [0, 0, 0, 0, 0, 0, 1];

/** Symbols, then names, which may be plural. */
// prettier-ignore
const PREFIXED: [symbols: string, names: string, Unit][] = [
  ['m', 'meter metre', unit(1, LENGTH)],
  ['l L', 'liter litre', unit(1e-3, [3])],
  ['g', 'gram gramme', unit(1e-3, [0, 1])],
  ['s sec', 'second', unit(1, TIME)],
  ['Pa', 'pascal', unit(1, PRESSURE)],
  ['bar', 'bar', unit(1e5, PRESSURE)],
  ['S mho mhos', 'siemen mho', unit(1, [0, 0, 0, 0, 1])],
  ['mol', 'mol mole', unit(1, [0, 0, 0, 0, 0, 1])],
];
// prettier-ignore
const PLAIN: [words: string, Unit][] = [
  ['ft foot feet', unit(0.3048, LENGTH)], ['usft ftus', unit(1200 / 3937, LENGTH)], ['in inch inches', unit(0.0254, LENGTH)],
  ['fathom fath fm ftm', unit(1.8288, LENGTH)], ['yd yard', unit(0.9144, LENGTH)],
  ['min minute', unit(60, TIME)], ['h hr hour', unit(3600, TIME)], ['d day', unit(DAY, TIME)],
  ['kn kt knot', unit(KNOT, [1, 0, -1])], ['mph', unit(0.44704, [1, 0, -1])],
  ['db', unit(1e4, PRESSURE)], ['mb', unit(100, PRESSURE)], ['psi', unit(6894.76, PRESSURE)], ['atm', unit(101_325, PRESSURE)],
  ['mmhg torr', unit(133.322, PRESSURE)], ['inhg', unit(3386.39, PRESSURE)],
  ['k kelvin', unit(1, TEMPERATURE)], ['c celsius celcius centigrade', unit(1, TEMPERATURE, 273.15)],
  ['f fahrenheit', unit(5 / 9, TEMPERATURE, 273.15 - 160 / 9)],
  ['° deg degree dd', unit(DEGREE, ANGLE)], ['rad radian', unit(1, ANGLE)],
];
// prettier-ignore
const PREFIXES: [symbols: string, name: string, size: number][] = [
  ['', '', 1], ['n', 'nano', 1e-9], ['u μ', 'micro', 1e-6], ['m', 'milli', 1e-3], ['c', 'centi', 0.01],
  ['d', 'deci', 0.1], ['h', 'hecto', 100], ['k', 'kilo', 1e3], ['M', 'mega', 1e6],
];

const SPELLINGS: [string, Unit][] = [
  ...PREFIXED.flatMap(([symbols, names, base]) =>
    PREFIXES.flatMap(([signs, prefix, size]) =>
      [
        ...signs.split(' ').flatMap((sign) => symbols.split(' ').map((symbol) => sign + symbol)),
        ...names
          .split(' ')
          .flatMap((name) => [prefix + name, `${prefix}${name}s`, `${signs.slice(0, 1)}${name}s`]),
      ].map((word): [string, Unit] => [word, { ...base, size: size * base.size }]),
    ),
  ),
  ...PLAIN.flatMap(([words, meant]) =>
    words.split(' ').flatMap((word): [string, Unit][] => [
      [word, meant],
      [word.length > 1 ? `${word}s` : word, meant],
    ]),
  ),
];

const TOKEN =
  /\s*(?:(\/|per\b)|[*·.]|([()])|(\d+(?:\.\d+)?(?:e[+-]?\d+)?)|([\p{L}°]+))(?:(?:\^|\*\*)?([+-]?\d)(?![\d.]\d))?/iuy;
const MAX_READINGS = 64;

/**
 * Every way to read a unit in the grammar of UDUNITS: factors with prefixes and powers, joined by a space, a dot, a
 * slash or "per". Instruments ignore case, so `ms/cm` may be of seconds or of siemens. The exact case comes first.
 */
export function parseUnit(text: string): Unit[] {
  const source = text
    .slice(0, 100)
    .replace(/º/g, '°')
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/_/g, ' ')
    .replace(/(?:°|\bdeg(?:rees?)?\.?) ?(?=(?:[cfk]|cel[sc]ius|centigrade|fahrenheit|kelvin)\b)/gi, '')
    .replace(/\b(micro|milli|centi|deci|kilo)[ -]/gi, '$1')
    .replace(
      /\b(cubic|square) (\p{L}+)/giu,
      (_, power: string, word: string) => word + (/^c/i.test(power) ? '3' : '2'),
    )
    .replace(/\bUS[ -]?(survey )?f(oo|ee)?t/i, 'usft')
    .trim();
  let readings = [unit(1)];
  const groups = [1];
  let [sign, factors] = [1, 0];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < source.length;) {
    const match: (string | undefined)[] | null = TOKEN.exec(source);
    if (!match) return [];
    const [, slash, bracket, number, word, exponent] = match;
    if (exponent && !number && !word) TOKEN.lastIndex -= exponent.length;
    if (slash) sign = -1;
    else if (bracket === '(') [groups[groups.length], sign] = [sign * (groups.at(-1) ?? 1), 1];
    else if (bracket) groups.pop();
    else if (number ?? word) {
      const power = sign * (groups.at(-1) ?? 1) * Number(exponent ?? 1);
      const meanings = word ? spelt(word) : [unit(Number(number))];
      readings = readings
        .flatMap((so) => meanings.map((next) => times(so, next, power)))
        .slice(0, MAX_READINGS);
      [sign, factors] = [1, factors + 1];
    }
  }
  return factors > 0 && sign > 0 && groups.length === 1 ? readings.filter(({ size }) => size > 0) : [];
}

function spelt(word: string): Unit[] {
  const lower = word.toLowerCase();
  const alike = SPELLINGS.filter(([spelling]) => spelling.toLowerCase() === lower);
  // No sensor reads in millipascals, so `mpa` is the larger. Otherwise an M is for milli.
  const rank = ([spelling]: [string, Unit]): number =>
    lower === 'mpa'
      ? Number(spelling === 'MPa')
      : Number(spelling === word) - 2 * Number(spelling[0] === 'M');
  return [...new Set(alike.sort((a, b) => rank(b) - rank(a)).map(([, meant]) => meant))];
}

function times(a: Unit, b: Unit, power: number): Unit {
  const powers = a.powers.map((own, k) => own + power * b.powers[k]);
  return { size: a.size * b.size ** power, powers, zero: a.zero + b.zero };
}
